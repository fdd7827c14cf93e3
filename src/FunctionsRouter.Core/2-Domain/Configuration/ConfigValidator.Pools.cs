using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private void CheckPools()
    {
        var members = config.Models.Index().Where(entry => entry.Item.Pool is not null);
        foreach (var pool in members.GroupBy(entry => entry.Item.Pool!, StringComparer.OrdinalIgnoreCase))
        {
            var (firstIndex, first) = pool.First();
            CheckPoolName($"models[{firstIndex}].pool", pool.Key);
            foreach (var (index, member) in pool.Skip(1))
            {
                CheckMember($"models[{index}].pool", member, pool.Select(entry => entry.Item).Where(other => other != member), first);
            }
        }
    }

    private void CheckPoolName(string path, string name)
    {
        var shown = Spelling.Shorten(name);
        Require(Name().IsMatch(name), path, NameRule);
        Require(!Same(name, Model.Auto), path, "cannot be 'auto', which asks the router to choose. Pick another name for the pool.");
        Require(
            !config.Models.Any(model => Same(model.Id, name)),
            path,
            $"'{shown}' is also the id of a model. Rename the pool or the model."
        );
        Require(
            !config.Routes.Keys.Any(route => Same(route, name)),
            path,
            $"'{shown}' is also the name of a route. Rename the pool or the route."
        );
    }

    private static CatalogModel Known(ModelConfig model) =>
        ModelCatalog.BuiltIn.Describe(new("", null, null), model.CatalogModel ?? model.Model);

    private static ModelKind KindOf(ModelConfig model) => model.Kind ?? Known(model).Kind;

    private void CheckMember(string path, ModelConfig member, IEnumerable<ModelConfig> others, ModelConfig first)
    {
        static string Describe(ModelConfig model) => $"'{Spelling.Shorten(model.Id)}' is {RouterJson.Name(KindOf(model))}";

        var pool = Spelling.Shorten(member.Pool!);
        Require(
            KindOf(member) == KindOf(first),
            path,
            $"mixes kinds of model in '{pool}': {Describe(first)}, and {Describe(member)}. Split the pool, or set 'kind'."
        );

        // A deployment's own name says nothing, so only models that the catalog knows can be told apart.
        bool IsOtherModel(ModelConfig other) => Known(other) is { Prices: not null } known && known.Model != Known(member).Model;
        Require(
            KindOf(member) != ModelKind.Embedding || Known(member).Prices is null || !others.Any(IsOtherModel),
            path,
            $"mixes embedding models in '{pool}', and their vectors do not mix. Split the pool."
        );
    }
}
