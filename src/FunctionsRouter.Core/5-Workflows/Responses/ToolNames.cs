using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Responses;

/// <summary>A tool as its caller knows it.</summary>
/// <param name="ItemType">The type of the item that calls it.</param>
internal sealed record CallerTool(string ItemType, string Name, string? Namespace = null);

/// <summary>Every tool reaches a model as a function with one flat name. This keeps the way back. It is stored with a background response.</summary>
internal sealed record ToolNames
{
    private const int MaxLength = 64;
    private const int DigestLength = 8;

    public Dictionary<string, CallerTool> ByFlatName { get; init; } = [];

    public CallerTool Of(string flatName) => ByFlatName.GetValueOrDefault(flatName) ?? new(ItemTypes.FunctionCall, flatName);

    /// <summary>The flat name, also of a tool that is no longer offered.</summary>
    public string For(string? space, string name)
    {
        if (string.IsNullOrEmpty(space) && name.Length <= MaxLength)
        {
            return name;
        }

        var joined = string.IsNullOrEmpty(space) ? name : $"{space.TrimEnd('_')}__{name}";
        var flat = string.Concat(joined.Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '_'));
        var isTaken = ByFlatName.TryGetValue(flat, out var other) && (other.Namespace, other.Name) != (space, name);
        return flat.Length <= MaxLength && !isTaken
            ? flat
            : $"t{Digest.Of($"{space}\n{name}", DigestLength)}_{flat[^Math.Min(flat.Length, MaxLength - DigestLength - 2)..]}";
    }
}
