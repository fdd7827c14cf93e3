namespace FunctionsRouter.Core.Providers;

/// <summary>A response whose headers have arrived, however it was sent. Disposing it ends the call.</summary>
internal sealed record UpstreamResponse(int Status, Func<string, string?> Header, Stream Body, IDisposable Owner) : IDisposable
{
    public bool IsSuccess => Status is >= 200 and < 300;

    public void Dispose() => Owner.Dispose();
}
