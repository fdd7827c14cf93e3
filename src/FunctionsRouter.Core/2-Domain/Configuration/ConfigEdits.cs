namespace FunctionsRouter.Core.Configuration;

/// <summary>Single changes to a configuration. The result is validated as a whole before it is stored.</summary>
internal static class ConfigEdits
{
    public static Result<RouterConfig> AddModel(this RouterConfig config, ModelConfig model)
    {
        if (config.Models.Any(other => Same(other.Id, model.Id)))
        {
            var message = $"There is already a model '{Spelling.Shorten(model.Id)}'. Remove it first, or pick another id.";
            return new RouterError(ErrorCode.Conflict, message);
        }

        return config.PutModel(model);
    }

    public static RouterConfig PutModel(this RouterConfig config, ModelConfig model) =>
        config with
        {
            Models = config.Models.Any(other => Same(other.Id, model.Id))
                ? [.. config.Models.Select(other => Same(other.Id, model.Id) ? model : other)]
                : [.. config.Models, model],
        };

    public static Result<ModelConfig> FindModel(this RouterConfig config, string id)
    {
        if (config.Models.FirstOrDefault(model => Same(model.Id, id)) is { } found)
        {
            return found;
        }

        var suggestion = Spelling.Suggest(id, config.Models.Select(model => model.Id));
        return new RouterError(ErrorCode.ModelNotFound, $"There is no model '{Spelling.Shorten(id)}'. {suggestion}");
    }

    public static Result<RouterConfig> RemoveModel(this RouterConfig config, string id)
    {
        if (!config.FindModel(id).TryGet(out var gone, out var error))
        {
            return error;
        }

        List<ModelConfig> others = [.. config.Models.Where(model => !ReferenceEquals(model, gone))];
        var user =
            others.Find(model => Same(gone.Id, model.Fallback)) is { } other ? $"the fallback of '{other.Id}'"
            : Same(gone.Id, config.Routing.DefaultModel) ? "routing.default_model"
            : Same(gone.Id, config.Classification.Model) ? "classification.model"
            : Same(gone.Id, config.Cache.Similarity?.Model) ? "cache.similarity.model"
            : Same(gone.Id, config.Routing.Shadow?.Evaluator.Model) ? "the judge of routing.shadow"
            : config.Routes.FirstOrDefault(route => route.Value.Models?.Any(id => Same(gone.Id, id)) == true).Key is { } name
                ? $"in the route '{name}'"
            : null;
        return user is null
            ? config with
            {
                Models = others,
            }
            : new RouterError(
                ErrorCode.InvalidConfiguration,
                $"'{gone.Id}' is still {user}. Change that first, or disable the model instead."
            );
    }

    public static RouterConfig AddPatterns(this RouterConfig config, string type, IEnumerable<string> patterns)
    {
        var all = Patterns(config);
        all[type] = [.. all.GetValueOrDefault(type, []).Union(patterns)];
        return config with { Classification = config.Classification with { Patterns = all } };
    }

    /// <summary>Removes one pattern, or with none named the whole type.</summary>
    public static Result<RouterConfig> RemovePattern(this RouterConfig config, string type, string? pattern)
    {
        var all = Patterns(config);
        if (!all.Remove(type, out var patterns) || pattern is not null && !patterns.Contains(pattern))
        {
            return RouterError.NotFound($"There is no such pattern under '{Spelling.Shorten(type)}'.");
        }

        if (pattern is not null)
        {
            all[type] = [.. patterns.Where(other => other != pattern)];
        }

        return config with
        {
            Classification = config.Classification with { Patterns = all },
        };
    }

    private static Dictionary<string, IReadOnlyList<string>> Patterns(RouterConfig config) => new(config.Classification.Patterns);

    private static bool Same(string a, string? b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);
}
