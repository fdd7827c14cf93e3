namespace FunctionsRouter.Core.Circuits;

/// <summary>What one instance has seen of a model since it last wrote to storage.</summary>
/// <param name="Streak">Failures since the last success.</param>
internal readonly record struct Observations(int Successes, int Failures, int Streak, Opening? Opening)
{
    /// <summary>Failures that a caller's request may have caused. They count towards opening the circuit, but never open it.</summary>
    public int Unconfirmed { get; init; }

    /// <summary>Stands in for the usual cool-down, should these failures open the circuit.</summary>
    public Opening? ShortOpening { get; init; }

    public Observations Then(Observations later) =>
        new(
            Successes + later.Successes,
            Failures + later.Failures,
            later.Successes > 0 ? later.Streak : Streak + later.Streak,
            Opening.Latest(Opening, later.Opening)
        )
        {
            Unconfirmed = Unconfirmed + later.Unconfirmed,
            ShortOpening = later.Failures > 0 ? later.ShortOpening : ShortOpening,
        };
}
