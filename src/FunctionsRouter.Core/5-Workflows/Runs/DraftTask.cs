namespace FunctionsRouter.Core.Runs;

/// <summary>What to do with a run's answer that is stored, and not yet its result.</summary>
internal enum DraftTask
{
    Check,

    /// <summary>It failed its check, but no stronger model has answered.</summary>
    Accept,

    /// <summary>It is the last turn of an exploration.</summary>
    Adopt,

    /// <summary>It is in parts, one for each part of the schema.</summary>
    Join,
}
