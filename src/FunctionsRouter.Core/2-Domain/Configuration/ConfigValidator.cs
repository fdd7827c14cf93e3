using System.Text.RegularExpressions;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Configuration;

/// <summary>The rules that span several values. Single values are checked by <see cref="ShapeReader"/>.</summary>
internal sealed partial class ConfigValidator(RouterConfig config, IReadOnlyList<string> builtInTypes, List<Fault> faults)
{
    // Leaves room for the record that it is stored in.
    private const int MaxLength = IStateStore.MaxValueLength - 1000;

    private const string NameRule = "may hold only letters, digits and . _ - : / @ (up to 100), since it appears in headers.";
    private const string AddressRule = "must be an http:// or https:// address without a user name, password or query.";
    private const string KeyRule =
        $"must be the name of a setting that ends in {SettingNames.ProviderKeySuffix}, such as OPENAI_API_KEY, and not the key itself.";

    public static Result<RouterConfig> Check(RouterConfig config, IReadOnlyList<string> builtInTypes, List<Fault> faults)
    {
        new ConfigValidator(config, builtInTypes, faults).CheckAll();
        return faults.Count == 0 ? config : RouterError.FromFaults(ErrorCode.InvalidConfiguration, faults);
    }

    private void CheckAll()
    {
        foreach (var (name, provider) in config.Providers)
        {
            CheckProvider($"providers.{Spelling.Shorten(name)}", name, provider);
        }

        Require(config.Models.Count > 0, "models", "is empty. Add at least one model.");
        foreach (var (index, model) in config.Models.Index())
        {
            CheckModel($"models[{index}]", index, model);
        }

        foreach (var (name, tool) in config.Tools)
        {
            CheckTool($"tools.{Spelling.Shorten(name)}", name, tool);
        }

        foreach (var (name, route) in config.Routes)
        {
            CheckRoute($"routes.{Spelling.Shorten(name)}", name, route);
        }

        CheckPools();
        CheckIdentity();
        CheckShadow();
        CheckWebhooks();
        CheckClassification();
        CheckPrivacy();
        CheckSimilarity();
        CheckSources();
        CheckReference("routing.default_model", config.Routing.DefaultModel);
        var hasWeight = config.Routing.Weights is not { Capability: 0, Cost: 0, Latency: 0 };
        Require(hasWeight, "routing.weights", "are all zero. Make one positive.");
        foreach (var (index, origin) in config.Cors.Origins.Index())
        {
            var isOrigin = origin == "*" || IsWebAddress(origin, out var uri) && uri.AbsolutePath == "/";
            Require(isOrigin, $"cors.origins[{index}]", "must be an origin such as https://app.example.com, or *.");
        }

        Require(RouterJson.Serialize(config).Length < MaxLength, "$", "is over 449,000 characters. Shorten descriptions or patterns.");
    }

    // No message here quotes a value: it might be a key pasted in the wrong place.
    private void CheckProvider(string path, string name, ProviderConfig provider)
    {
        Require(Name().IsMatch(name), path, NameRule);
        var isRepeated = config.Providers.Keys.TakeWhile(other => other != name).Contains(name, StringComparer.OrdinalIgnoreCase);
        Require(!isRepeated, path, "differs from another provider only in letter case. Rename one.");

        var lacksEndpoint = provider is { Kind: ProviderKind.AzureOpenAI, BaseUrl: null };
        Require(provider.BaseUrl is null || IsWebAddress(provider.BaseUrl, out _), $"{path}.base_url", AddressRule);
        Require(!lacksEndpoint, $"{path}.base_url", "is required for azure_openai. Use the resource's endpoint.");
        var isBedrocksKey = provider is { Kind: ProviderKind.Bedrock, ApiKeyEnv: SettingNames.BedrockKey };
        Require(provider.ApiKeyEnv is null || isBedrocksKey || KeySetting().IsMatch(provider.ApiKeyEnv), $"{path}.api_key_env", KeyRule);
        CheckRegion(path, provider);

        var isVersion = provider.ApiVersion is null || Name().IsMatch(provider.ApiVersion);
        Require(isVersion, $"{path}.api_version", "must be a version such as 2025-04-01-preview.");
        CheckHeaders(path, provider);
        CheckVertex(path, provider);
    }

    private void CheckModel(string path, int index, ModelConfig model)
    {
        Require(Name().IsMatch(model.Id), $"{path}.id", NameRule);
        Require(!Same(model.Id, Model.Auto), $"{path}.id", "cannot be 'auto', which asks the router to choose. Pick another id.");
        var isRepeated = config.Models.Take(index).Any(other => Same(other.Id, model.Id));
        Require(!isRepeated, $"{path}.id", $"'{Spelling.Shorten(model.Id)}' is used twice. Give each model its own id.");
        Require(!string.IsNullOrWhiteSpace(model.Model), $"{path}.model", "is empty. Use the provider's name for the model.");
        if (!config.Providers.Keys.Any(name => Same(name, model.Provider)))
        {
            var suggestion = Spelling.Suggest(model.Provider, config.Providers.Keys);
            Report($"{path}.provider", $"'{Spelling.Shorten(model.Provider)}' is not under 'providers'. {suggestion}");
        }

        var kind = config.Providers.FirstOrDefault(entry => Same(entry.Key, model.Provider)).Value?.Kind;
        var hasResponses = kind is null or ProviderKind.OpenAI or ProviderKind.AzureOpenAI;
        Require(
            model.Api != ModelApi.Responses || hasResponses,
            $"{path}.api",
            "can be responses only on a provider of the kind openai or azure_openai."
        );
        CheckReference($"{path}.fallback", model.Fallback);
        CheckSpecialties(path, model.Specialties ?? []);
        foreach (var name in (model.Parameters?.Keys ?? []).Where(name => name is "model" or "messages" or "stream" or "stream_options"))
        {
            Report($"{path}.parameters.{name}", "belongs to each request and cannot have a default. Remove it.");
        }
    }

    private void CheckSpecialties(string path, IReadOnlyList<string> specialties)
    {
        List<string> types = [.. builtInTypes, .. config.Classification.Patterns.Keys];
        foreach (var (index, specialty) in specialties.Index())
        {
            if (!types.Concat(Model.TraitNames).Any(type => Spelling.Same(type, specialty)))
            {
                var problem = $"'{Spelling.Shorten(specialty)}' is not a query type, built in or under classification.patterns.";
                Report($"{path}.specialties[{index}]", $"{problem} {Spelling.Suggest(specialty, types)}");
            }
        }
    }

    private void CheckTool(string path, string name, ToolConfig tool)
    {
        var isName = ToolName().IsMatch(name) && name != ToolConfig.Think;
        Require(isName, path, $"may hold only letters, digits, _ and - (up to 30), and cannot be '{ToolConfig.Think}'.");
        Require(IsWebAddress(tool.Url, out _), $"{path}.url", AddressRule);
        Require(tool.ApiKeyEnv is null || KeySetting().IsMatch(tool.ApiKeyEnv), $"{path}.api_key_env", KeyRule);
        Require(tool.Parameters?.IsObject() != false, $"{path}.parameters", "must be a JSON Schema, in { }.");
    }

    private void CheckClassification()
    {
        var classification = config.Classification;
        CheckReference("classification.model", classification.Model);
        var lacksModel = classification is { Method: ClassificationMethod.Llm, Model: null };
        Require(!lacksModel, "classification.model", "is required by the method 'llm'. Name one of the models.");

        var hasTooMany = classification.Patterns.Values.Sum(patterns => patterns.Count) > CustomPatterns.MaxPatterns;
        Require(!hasTooMany, "classification.patterns", $"holds more than {CustomPatterns.MaxPatterns} patterns. Remove some.");
        foreach (var (type, patterns) in classification.Patterns)
        {
            var path = $"classification.patterns.{Spelling.Shorten(type)}";
            Require(Name().IsMatch(type) || builtInTypes.Contains(type), path, NameRule);
            foreach (var (index, pattern) in patterns.Take(CustomPatterns.MaxPatterns).Index())
            {
                if (CustomPatterns.Problem(pattern) is { } problem)
                {
                    Report($"{path}[{index}]", problem);
                }
            }
        }
    }

    private void CheckReference(string path, string? id)
    {
        if (id is not null && !config.Models.Any(model => Same(model.Id, id) || Same(id, model.Pool)))
        {
            var suggestion = Spelling.Suggest(id, config.Models.Select(model => model.Id));
            Report(path, $"'{Spelling.Shorten(id)}' is not the id of a model. {suggestion}");
        }
    }

    private void Require(bool holds, string path, string problem)
    {
        if (!holds)
        {
            Report(path, problem);
        }
    }

    // A value that could not be read has been reported already, and its default is not a second fault.
    private void Report(string path, string problem)
    {
        bool Covers(Fault fault) => fault.Path == path || fault.Path == "$" || path.StartsWith(fault.Path + ".", StringComparison.Ordinal);
        if (!faults.Exists(Covers))
        {
            faults.Add(new(path, problem));
        }
    }

    private static bool Same(string a, string? b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static bool IsWebAddress(string text, out Uri uri) =>
        Uri.TryCreate(text, UriKind.Absolute, out uri!) && uri is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" };

    [GeneratedRegex(@"\A[A-Za-z0-9._:/@-]{1,100}\z")]
    private static partial Regex Name();

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,30}\z")]
    private static partial Regex ToolName();

    [GeneratedRegex(@"\A[A-Za-z0-9_]{1,100}_API_KEY\z")]
    private static partial Regex KeySetting();
}
