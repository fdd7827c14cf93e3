using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Embeds more texts than a model takes at once, in several calls that make one attempt.</summary>
internal static class EmbeddingParts
{
    private const int MaxCalls = 50;

    public static int Count(ModelRequest request, Model model) =>
        request is EmbeddingRequest { Input: var input }
        && model.Rules.MaxInputs is { } limit
        && input.First().ValueKind is JsonValueKind.String or JsonValueKind.Array
            ? (input.GetArrayLength() + limit - 1) / limit
            : 1;

    /// <summary>Why the model cannot take this many inputs, if it cannot.</summary>
    public static string? Excess(ModelRequest request, Model model) =>
        Count(request, model) > MaxCalls
            ? $"It embeds at most {MaxCalls * model.Rules.MaxInputs} inputs for one request, in calls of {model.Rules.MaxInputs}."
            : null;

    public static async Task<ProviderResult> CallAsync(EmbeddingRequest request, Model model, Func<ModelRequest, Task<ProviderResult>> call)
    {
        var data = new JsonArray();
        var used = new List<TokenUsage>();
        ProviderResult? last = null;
        foreach (var inputs in request.Input.Items().Chunk(model.Rules.MaxInputs!.Value))
        {
            last = await call(
                new EmbeddingRequest(RouterJson.Element(inputs))
                {
                    Parameters = request.Parameters,
                    Options = request.Options,
                    Headers = request.Headers,
                    Withheld = request.Withheld,
                }
            );
            if (last.Usage is not null)
            {
                used.Add(last.Usage);
            }

            var vectors = last.Reply?.Source.Get("data").Items().OrderBy(entry => entry.Get("index").Count()).ToList() ?? [];
            if (vectors.Count != inputs.Length)
            {
                // The calls before this one are paid for all the same.
                var failure =
                    last.Failure ?? ProviderFailure.Broken($"The provider sent {vectors.Count} vectors for {inputs.Length} inputs.");
                return last with { Reply = null, Failure = failure, Usage = Sum(used), Adjustments = Told(last, request, model) };
            }

            foreach (var entry in vectors.Select(vector => vector.Editable()))
            {
                entry["index"] = data.Count;
                data.Add(entry);
            }
        }

        var usage = Sum(used);
        var reply = new Reply { Source = RouterJson.Element(new JsonObject { ["data"] = data }), Usage = usage };
        return last! with { Reply = reply, Usage = usage, Adjustments = Told(last, request, model) };
    }

    private static List<string> Told(ProviderResult last, ModelRequest request, Model model) =>
        [
            .. last.Adjustments,
            $"'input' was split into {Count(request, model)} calls: this model takes {model.Rules.MaxInputs} inputs at a time.",
        ];

    private static TokenUsage? Sum(List<TokenUsage> used) =>
        used.Count == 0
            ? null
            : new(used.Sum(usage => usage.Input), 0)
            {
                Estimated = used.Exists(usage => usage.Estimated),
                ReportedCostUsd = used.TrueForAll(usage => usage.ReportedCostUsd is not null)
                    ? used.Sum(usage => usage.ReportedCostUsd)
                    : null,
            };
}
