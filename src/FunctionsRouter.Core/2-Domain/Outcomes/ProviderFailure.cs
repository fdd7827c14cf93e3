namespace FunctionsRouter.Core.Outcomes;

/// <summary>Any way in which a call to any provider can go wrong.</summary>
/// <param name="Wait">How long the provider asked us to stay away.</param>
internal sealed record ProviderFailure(Outcome Outcome, string Message, int? Status = null, TimeSpan? Wait = null)
{
    public string? Param { get; init; }

    /// <summary>The status or code speaks of the account, and no request could have brought it about.</summary>
    public bool IsAboutAccount { get; init; }

    /// <summary>An answer that did not fit the requested format.</summary>
    public string? RawAnswer { get; init; }

    public static ProviderFailure Broken(string message) => new(Outcome.Transient, message);
}
