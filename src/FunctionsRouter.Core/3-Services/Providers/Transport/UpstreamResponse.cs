using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>A response whose headers have arrived, however it was sent. Disposing it ends the call.</summary>
internal sealed record UpstreamResponse(int Status, Func<string, string?> Header, Stream Body, IDisposable Owner) : IDisposable
{
    /// <summary>The access token that the call carried in place of a key.</summary>
    public string? Token { get; init; }

    /// <summary>Why nothing was sent, if nothing was.</summary>
    public ProviderFailure? Unsent { get; init; }

    public bool IsSuccess => Status is >= 200 and < 300;

    public void Dispose() => Owner.Dispose();
}
