using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Runs;

/// <summary>One item of a batch as it was admitted: its own fields with the merged options, or why it is not valid.</summary>
internal sealed record BatchEntry(RequestReader.Fields? Fields, RouterError? Error)
{
    /// <param name="shared">The fields beside `items`.</param>
    /// <param name="itemWins">An item may force another provider than its batch, as in runs of version 1.</param>
    public static BatchEntry Check(JsonElement item, RequestReader.Fields shared, bool itemWins = false)
    {
        if (!item.IsObject())
        {
            return new(null, RouterError.Invalid("An item must be an object, such as {\"query\": \"...\"}."));
        }

        if (!RequestReader.Split(item, optionsAtTop: true).TryGet(out var own, out var error))
        {
            return new(null, error);
        }

        var (forced, itemForces) = (shared.Options.ForceProvider, own.Options.ForceProvider);
        if (!itemWins && forced is not null && itemForces?.Equals(forced, StringComparison.OrdinalIgnoreCase) == false)
        {
            return new(
                null,
                RouterError.Invalid(
                    $"The batch forces the provider '{Spelling.Shorten(forced)}', and an item cannot force another.",
                    "force_provider"
                )
            );
        }

        var fields = new RequestReader.Fields(
            item.Get("model").Exists() ? own.Model : shared.Model,
            Merged(shared.Options, own.Options),
            own.Rest
        );

        // The shared documents may be large, and have been checked once for all items.
        var whole = Over(fields, shared);
        if (!own.Rest.ContainsKey("documents"))
        {
            whole.Take("documents");
        }

        return RequestReader.RouteToChat(whole).Error is { } fault ? new(null, fault) : new(fields, null);
    }

    public Result<ChatRequest> Request(RequestReader.Fields shared) =>
        Error is not null ? Error : RequestReader.ReadAdmitted(Over(Fields!, shared));

    private static RequestReader.Fields Over(RequestReader.Fields own, RequestReader.Fields shared)
    {
        var rest = new Dictionary<string, JsonElement>(shared.Rest);
        foreach (var (name, value) in own.Rest)
        {
            rest[name] = value;
        }

        return own with
        {
            Rest = rest,
        };
    }

    /// <summary>The item's options over the batch's, except that a guard can only tighten.</summary>
    private static RouteOptions Merged(RouteOptions shared, RouteOptions own)
    {
        if (own == RouteOptions.None)
        {
            return shared;
        }

        var merged = Overlaid(shared, own);
        var cache = shared.Cache is null || own.Cache is null ? merged.Cache : Overlaid(shared.Cache, own.Cache);
        return merged with
        {
            LocalOnly = shared.LocalOnly == true ? true : merged.LocalOnly,
            MaxCostUsd = new[] { shared.MaxCostUsd, own.MaxCostUsd }.Min(),
            MaxLatencyMs = new[] { shared.MaxLatencyMs, own.MaxLatencyMs }.Min(),
            TimeoutMs = new[] { shared.TimeoutMs, own.TimeoutMs }.Min(),
            Cache = shared.Cache?.Mode == CacheMode.CacheOnly ? cache! with { Mode = CacheMode.CacheOnly } : cache,
        };
    }

    private static T Overlaid<T>(T under, T over)
    {
        var json = RouterJson.Element(under).Editable();
        foreach (var field in RouterJson.Element(over).Fields())
        {
            json[field.Name] = field.Value.Node();
        }

        return json.Deserialize<T>(RouterJson.Options)!;
    }
}
