using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Cli.Simulation.Strict;

namespace FunctionsRouter.Cli.Simulation;

internal enum FaultKind
{
    None,
    ServerError,
    Overloaded,
    RateLimit,
    Quota,
    BadKey,
    UnknownModel,
    ContextOverflow,
    ContentPolicy,
    BadRequest,

    /// <summary>Accepts the connection, and never sends headers.</summary>
    Hang,

    /// <summary>Closes the connection without a response.</summary>
    Drop,

    /// <summary>A 200, then an error before any output.</summary>
    ErrorEvent,

    /// <summary>Ends in the middle of the answer.</summary>
    Cut,

    /// <summary>Sends something unreadable in the middle of the answer.</summary>
    Garbage,

    /// <summary>Falls silent in the middle of the answer.</summary>
    Stall,

    /// <summary>One of the passing faults, at random.</summary>
    Mixed,
}

/// <summary>How the fake provider answers for one model.</summary>
internal sealed record Behaviour
{
    public const string AnyModel = "*";

    public string Model { get; init; } = AnyModel;

    public FaultKind Fault { get; init; }

    /// <summary>The share of calls that get the fault.</summary>
    [Range(0d, 1d)]
    public double Rate { get; init; } = 1;

    /// <summary>The fault passes after this many calls.</summary>
    public int? Times { get; init; }

    public double? RetryAfterSeconds { get; init; }

    /// <summary>The silence before the answer.</summary>
    public int DelayMs { get; init; }

    public int WordDelayMs { get; init; }

    /// <summary>How many words come before a cut, garbage or a stall.</summary>
    public int AfterWords { get; init; } = 3;

    public string? Text { get; init; }

    /// <summary>Requests that this vendor would refuse are refused.</summary>
    public Vendor? Strict { get; init; }
}
