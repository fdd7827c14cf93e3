namespace FunctionsRouter.Core.Catalog;

internal enum ModelKind
{
    Chat,
    Embedding,
    Image,
}
