namespace FunctionsRouter.Core.Steps;

/// <summary>Where work of several steps keeps its requests and results, so that steps pass only names.</summary>
internal interface IStepStore
{
    Task<T?> ReadAsync<T>(string name);

    Task WriteAsync<T>(string name, T value);
}
