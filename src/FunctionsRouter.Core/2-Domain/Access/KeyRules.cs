using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>What a key must be, beyond the shape of its fields.</summary>
internal static class KeyRules
{
    /// <param name="before">Names that it had already may stay, so that removing a model does not stand in the way of other edits.</param>
    public static Result<KeySpec> Check(KeySpec spec, ActiveConfig config, KeySpec? before = null)
    {
        if (spec.Name.Length is 0 or > 100 || spec.Name.Any(char.IsControl))
        {
            return RouterError.Invalid("'name' must be one line of 1 to 100 characters.", "name");
        }

        if (spec.Models?.Except(before?.Models ?? []).FirstOrDefault(id => config.ModelsCalled(id) is []) is { } unknown)
        {
            var suggestion = Spelling.Suggest(unknown, config.Models.Select(model => model.Id));
            return RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not the id of a model. {suggestion}", "models");
        }

        if (spec.Tools?.Except(before?.Tools ?? []).FirstOrDefault(name => !config.Settings.Tools.ContainsKey(name)) is { } tool)
        {
            var suggestion = Spelling.Suggest(tool, config.Settings.Tools.Keys);
            return RouterError.Invalid($"'{Spelling.Shorten(tool)}' is not a configured tool. {suggestion}", "tools");
        }

        var sources = config.Settings.DocumentSources?.Keys ?? [];
        if (spec.DocumentSources?.Except(before?.DocumentSources ?? []).Except(sources).FirstOrDefault() is { } source)
        {
            var suggestion = Spelling.Suggest(source, sources);
            return RouterError.Invalid(
                $"'{Spelling.Shorten(source)}' is not a configured document source. {suggestion}",
                "document_sources"
            );
        }

        if (RouterJson.Serialize(spec).Length > 20_000)
        {
            return RouterError.Invalid("The key's lists are over 20,000 characters in all. Shorten them.");
        }

        return spec.Models is { Count: 0 }
            ? RouterError.Invalid("'models' is empty, so the key could use nothing. Leave it out to allow every model.", "models")
            : spec with
            {
                Models = spec.Models?.Distinct(StringComparer.OrdinalIgnoreCase).ToList(),
            };
    }

    public static Result<KeySpec> Patch(KeySpec before, JsonElement patch, ActiveConfig config) =>
        ShapeReader.Read<KeySpec>(MergePatch.Apply(RouterJson.Element(before), patch)).Then(spec => Check(spec, config, before));
}
