namespace FunctionsRouter.Core.Runs;

/// <summary>What to do with a run's answer that is stored, and not yet its result.</summary>
internal enum DraftTask
{
    Check,

    /// <summary>It failed its check, but no stronger model has answered.</summary>
    Accept,
}
