using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Anthropic;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Sends a request that came in Anthropic's format as it is. Only the gate's decisions, and what other vendors left in it, change it.</summary>
internal sealed class AnthropicPassThrough(ChatRequest request, Model model)
{
    private readonly NativeRequest _native = request.Native!;
    private readonly JsonObject _body = request.Native!.Body.Editable();
    private readonly Adjustments _changes = new();

    /// <param name="added">Plain messages of the router's, which ask to correct or carry on an answer.</param>
    /// <param name="translate">Gives the body for a chat request.</param>
    /// <param name="address">Gives the path, and fits the body to the host.</param>
    public (UpstreamCall, Adjustments) Write(
        IReadOnlyList<Message> added,
        Func<ChatRequest, ReadOnlyMemory<byte>> translate,
        Func<JsonObject, Model, bool, string> address
    )
    {
        var history = new AnthropicHistory(_changes, thinkingWasRefused: request.Withheld.Contains("reasoning_effort"));
        var messages = _native.Body.Get("messages");
        _body["messages"] = messages.Items().Select(history.Fit).Concat(added.Select(message => message.Json.Node())).ToJsonArray();
        _body["model"] = model.Config.Model;
        _body.Remove("router");
        if (request.Stream != _native.Translated.Stream)
        {
            _body["stream"] = request.Stream;
        }

        AddDefaults(translate);
        Withhold();
        FitThinking(FitOutputLimit(), history.IsInForeignLoop);

        // An answer that carries on a cut one is joined to it as text, so its own events are of no use.
        Func<JsonElement, Reply> read = request.Stream && added.Count > 0 ? new AnthropicReader().Read : new AnthropicRecorder().Read;
        var path = address(_body, model, request.Stream);
        var body = _body.ToBytes(_native.Body.Raw().Length);
        var headers = _native.Version is { } version ? new Dictionary<string, string> { [AnthropicAdapter.VersionHeader] = version } : null;
        return (new(path, body, read) { Headers = headers }, _changes);
    }

    // The defaults of a model or a route are in OpenAI's terms, so they are translated on their own.
    private void AddDefaults(Func<ChatRequest, ReadOnlyMemory<byte>> translate)
    {
        var given = _native.Translated.Parameters;
        if (request.ParametersFor(model).Keys.All(given.ContainsKey))
        {
            return;
        }

        var defaults = request with
        {
            Native = null,
            Messages = [Message.Create("user", "?")],
            Withheld = [.. request.Withheld, .. given.Keys.Where(name => name != "max_tokens")],
        };
        foreach (var field in RouterJson.Parse(translate(defaults)).Fields())
        {
            _body.TryAdd(field.Name, field.Value.Node());
        }
    }

    private void Withhold()
    {
        foreach (var name in request.Withheld)
        {
            _body.Remove(name);
        }

        if (request.Withheld.Contains("reasoning_effort"))
        {
            LeaveOutThinking("the model has refused it");
            var others = _native.Body.Get("output_config").Editable();
            if (others.Remove("effort"))
            {
                Set("output_config", others.OrNullIfEmpty());
            }
        }
    }

    private int FitOutputLimit()
    {
        var asked = _native.Body.Get("max_tokens").Count();
        var limit = Math.Min(request.MaxOutputTokens(model) ?? int.MaxValue, model.MaxOutputTokens ?? int.MaxValue);
        if (limit < asked)
        {
            _body["max_tokens"] = limit;
            _changes.Add("max_tokens", $"was lowered from {asked} to {limit}, the most that this model gives for this prompt");
        }

        return limit;
    }

    private void FitThinking(int maxTokens, bool isInForeignLoop)
    {
        var thinking = _native.Body.Get("thinking");
        if (!thinking.Get("type").Is("enabled") || !_body.ContainsKey("thinking"))
        {
            return;
        }

        var outgrowsLimit = maxTokens < _native.Body.Get("max_tokens").Count() && thinking.Get("budget_tokens").Count() >= maxTokens;
        if (isInForeignLoop)
        {
            LeaveOutThinking("this tool loop began without this model's thinking");
        }
        else if (outgrowsLimit && maxTokens <= AnthropicThinking.SmallestBudget)
        {
            LeaveOutThinking($"thinking needs a 'max_tokens' above {AnthropicThinking.SmallestBudget}");
        }
        else if (outgrowsLimit)
        {
            var fitted = thinking.Editable();
            fitted["budget_tokens"] = Math.Max(AnthropicThinking.SmallestBudget, maxTokens / 2);
            _body["thinking"] = fitted;
            _changes.Add("thinking.budget_tokens", "was lowered with 'max_tokens'");
        }
    }

    // Claude refuses an edit that clears thinking unless thinking is on.
    private void LeaveOutThinking(string why)
    {
        static bool ClearsThinking(JsonElement edit) =>
            edit.Get("type").Text()?.StartsWith("clear_thinking", StringComparison.Ordinal) == true;

        if (_body.Remove("thinking"))
        {
            _changes.LeftOut("thinking", why);
        }

        var given = _native.Body.Get("context_management");
        if (given.Get("edits").Items().Any(ClearsThinking))
        {
            var management = given.Editable();
            management["edits"] = given.Get("edits").Items().Where(edit => !ClearsThinking(edit)).Select(edit => edit.Node()).ToJsonArray();
            Set("context_management", management.OrNullIfEmpty());
            _changes.Add("context_management", "was sent without its edit of thinking");
        }
    }

    private void Set(string name, JsonObject? value)
    {
        _body.Remove(name);
        if (value is not null)
        {
            _body[name] = value;
        }
    }
}
