using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private void CheckSimilarity()
    {
        if (config.Cache.Similarity is not { Model: var name })
        {
            return;
        }

        const string Path = "cache.similarity.model";
        CheckReference(Path, name);
        foreach (var model in config.Models.Where(model => Same(model.Id, name) || Same(name, model.Pool)))
        {
            Require(
                KindOf(model) == ModelKind.Embedding,
                Path,
                $"'{Spelling.Shorten(model.Id)}' is not an embedding model. Name one, or set its 'kind' to embedding."
            );
        }
    }
}
