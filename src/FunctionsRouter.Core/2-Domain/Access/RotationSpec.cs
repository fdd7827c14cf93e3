using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Access;

internal sealed record RotationSpec
{
    /// <summary>How long the old secret and its tokens go on working.</summary>
    [Range(0, 90 * 24 * 3600)]
    public int GraceSeconds { get; init; }
}
