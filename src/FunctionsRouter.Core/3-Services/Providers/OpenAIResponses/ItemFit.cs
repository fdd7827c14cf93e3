using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Providers;

/// <summary>
/// Fits input items to one model. The provider may look an item up by its id, in an account that all keys share,
/// so it is sent only the ids that it gave this caller.
/// </summary>
internal sealed class ItemFit(ItemSeal seal, TargetRequest target, bool ownsAccount)
{
    private const string Approval = "approval_request_id";

    private readonly Dictionary<string, string> _callIds = [];
    private readonly HashSet<string> _taken = [];

    public JsonArray Apply(IEnumerable<JsonElement> items)
    {
        var fitted = items.Select(Fit).OfType<JsonObject>().ToList();
        var answered = fitted.Where(item => !IsTheModels(item)).Select(item => item["call_id"]?.ToString()).ToHashSet();
        if (
            fitted.RemoveAll(item =>
                item["status"]?.ToString() == "incomplete" && item["call_id"] is { } id && !answered.Contains(id.ToString())
            ) > 0
        )
        {
            LeaveOut("function_call", "it was cut off, and has no output");
        }

        // Reasoning is refused without the item that it led to.
        for (var at = fitted.Count - 1; at >= 0; at--)
        {
            if (TypeOf(fitted[at]) == "reasoning" && (at == fitted.Count - 1 || !IsTheModels(fitted[at + 1])))
            {
                fitted.RemoveAt(at);
                LeaveOut("reasoning", "nothing of the model's follows it");
            }
        }

        return fitted.ToJsonArray();
    }

    private static string TypeOf(JsonObject item) => item["type"]?.ToString() ?? "message";

    private static bool IsTheModels(JsonObject item) =>
        item["role"] is { } role ? role.ToString() == "assistant" : !TypeOf(item).EndsWith("_output", StringComparison.Ordinal);

    private JsonObject? Fit(JsonElement given)
    {
        var item = given.Editable();
        var (type, id, ownId) = (TypeOf(item), given.Get("id").Text(), seal.OwnId(given));
        var isRecord = type is not ("message" or "reasoning" or "compaction" or "additional_tools") && !given.Get("call_id").IsText();
        if (ownId is null && (isRecord && ItemSeal.IsSealed(id) || !ownsAccount && StoredIds.OfRecord(given).Any()))
        {
            return LeaveOut(type, "this model did not make it for this caller");
        }

        if (given.Get(ItemSeal.Content).Text() is { Length: > 0 } content)
        {
            if (seal.Open(content) is not { } opened)
            {
                return LeaveOut(type, "another model or account made it");
            }

            item[ItemSeal.Content] = opened;
        }
        else if (type is "reasoning" or "compaction")
        {
            return LeaveOut(type, "it has no encrypted_content");
        }

        var keepsId = isRecord || ownsAccount && (type is "reasoning" or "compaction") && !ItemSeal.IsSealed(id);
        item["id"] = ownId ?? (id is not null && keepsId ? Harmless(id) : null);
        if (string.IsNullOrEmpty(item["id"]?.ToString()))
        {
            item.Remove("id");
        }

        if (given.Get(Approval).Text() is { } request)
        {
            item[Approval] = _callIds.GetValueOrDefault(request) ?? Harmless(request);
        }

        if (isRecord && id is not null && item["id"] is { } sent)
        {
            _callIds[id] = sent.ToString();
        }

        if (given.Get("call_id").Text() is { } callId)
        {
            item["call_id"] = CallId(callId, isNew: type.EndsWith("_call", StringComparison.Ordinal));
        }

        if (type == "reasoning")
        {
            item.Remove("status");
            item["summary"] ??= new JsonArray();
        }

        return item;
    }

    // A record needs an id, and this one names nothing that is stored.
    private string Harmless(string id) => ownsAccount ? id : $"{id.Split('_')[0]}_{Digest.Of(id, 32)}";

    // Another model's call may carry that model's state in its id.
    private string CallId(string id, bool isNew)
    {
        if (!isNew && _callIds.TryGetValue(id, out var known))
        {
            return known;
        }

        var valid = _callIds[id] = ToolCallIds.ValidFor(id, target.Model, _taken);
        if (valid != id)
        {
            target.Changes.Add("input[].call_id", "was replaced by one that this model takes");
        }

        return valid;
    }

    private JsonObject? LeaveOut(string type, string why)
    {
        target.Changes.LeftOut($"input[].{type}", why);
        return null;
    }
}
