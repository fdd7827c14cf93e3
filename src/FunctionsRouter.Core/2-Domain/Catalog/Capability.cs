namespace FunctionsRouter.Core.Catalog;

internal enum Capability
{
    Tools,
    Vision,
    JsonSchema,
    HighComplexity,
    HighPerformance,
}
