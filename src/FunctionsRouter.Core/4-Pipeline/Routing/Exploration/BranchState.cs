namespace FunctionsRouter.Core.Routing;

/// <summary>What one question or sub-question of an exploration may see.</summary>
/// <param name="Root">The branch under whose name the text is stored.</param>
/// <param name="Path">Its place in the tree: 1 for the question, and 1/2.1 for the first call of its second turn.</param>
/// <param name="Room">The tokens that one of its turns may have.</param>
internal sealed record BranchState(string Root, string Path, int Depth, int Start, int End, int Room)
{
    /// <summary>How many messages its first turn has.</summary>
    public int Given { get; init; }

    /// <summary>In characters. Several results must fit beside the question, and a short one keeps a search cheap.</summary>
    public int ResultLength() => Math.Clamp(Room / 2, 400, 6000);
}
