using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Runs;

/// <summary>The output of an orchestration. A result is stored, by reference.</summary>
internal sealed record RunOutput(RouterError? Error, IReadOnlyList<Attempt> Attempts, BatchProgress? Progress = null);
