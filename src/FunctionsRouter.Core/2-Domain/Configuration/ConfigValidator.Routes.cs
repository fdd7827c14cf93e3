namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private void CheckRoute(string path, string name, NamedRoute route)
    {
        Require(Name().IsMatch(name.Replace('*', '-')), path, $"{NameRule} A * stands for any text.");
        Require(!Same(name, Model.Auto), path, "cannot be 'auto', which asks the router to choose among all models. Pick another name.");
        Require(
            !config.Routes.Keys.TakeWhile(other => other != name).Any(other => Same(other, name)),
            path,
            "differs from another route only in letter case. Rename one."
        );
        Require(route.Models is not { Count: 0 }, $"{path}.models", "is empty. Leave it out to allow every model.");
        foreach (var (index, id) in (route.Models ?? []).Index())
        {
            CheckReference($"{path}.models[{index}]", id);
        }

        foreach (
            var parameter in (route.Parameters?.Keys ?? []).Where(key =>
                key is "model" or "messages" or "query" or "input" or "prompt" or "documents" or "stream" or "stream_options" or "router"
            )
        )
        {
            Report($"{path}.parameters.{parameter}", "belongs to each request and cannot have a default. Remove it.");
        }

        // A guard among the parameters would go to the provider, and protect nothing.
        var optionNames = RouterJson
            .Options.GetTypeInfo(typeof(RouteOptions))
            .Properties.Select(property => property.Name)
            .Except(["top_k", "cache", "strategy"]);
        foreach (var option in optionNames.Intersect(route.Parameters?.Keys ?? []))
        {
            Report($"{path}.parameters.{option}", "is one of the router's options. Move it to 'options'.");
        }

        if (route.Options is { } options)
        {
            CheckOptions($"{path}.options", options);
        }
    }

    private void CheckOptions(string path, RouteOptions options)
    {
        Require(options.OnlyModels is null, $"{path}.only_models", "is the route's 'models'. Move it there.");
        var isProvider = options.ForceProvider is not { } forced || config.Providers.Keys.Any(name => Same(name, forced));
        Require(isProvider, $"{path}.force_provider", "is not under 'providers'.");
        var isType =
            options.QueryType is not { } type
            || builtInTypes.Concat(config.Classification.Patterns.Keys).Any(known => Spelling.Same(known, type));
        Require(isType, $"{path}.query_type", "is not a query type, built in or under classification.patterns.");
        CheckModelOrAuto($"{path}.rewrite_query.model", options.RewriteQuery?.Model);
        CheckModelOrAuto($"{path}.recursion.model", options.Recursion?.Model);
        if (options.Evaluator is { } evaluator)
        {
            CheckEvaluator($"{path}.evaluator", evaluator);
        }
    }

    private void CheckShadow()
    {
        if (config.Routing.Shadow?.Evaluator is { } evaluator)
        {
            Require(
                evaluator is { Model: { } id, Tool: null, AgreeWith: null } && !Same(id, Model.Auto),
                "routing.shadow.evaluator",
                "must name a judging model, as {\"model\": \"ID\"}."
            );
            CheckEvaluator("routing.shadow.evaluator", evaluator);
        }
    }

    private void CheckEvaluator(string path, EvaluatorSpec evaluator)
    {
        Require(evaluator.Problem() is null, path, evaluator.Problem()!);
        CheckModelOrAuto($"{path}.model", evaluator.Model);
        CheckReference($"{path}.agree_with", evaluator.AgreeWith);
        Require(evaluator.ToolSource() is not { } tool || config.Tools.ContainsKey(tool), $"{path}.tool", "is not under 'tools'.");
    }

    private void CheckModelOrAuto(string path, string? id) => CheckReference(path, Same(Model.Auto, id ?? "") ? null : id);
}
