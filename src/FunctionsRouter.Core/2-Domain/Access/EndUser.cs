using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>A person behind a key. The id is the app's own, and means nothing under another key.</summary>
/// <param name="IsProven">A token says who it is. Otherwise a request has only named the user.</param>
internal sealed record EndUser(string Id, bool IsProven = false)
{
    public const int MaxLength = 256;
    private const int KeptOfLongId = 200;

    public static bool IsValid(string id) =>
        id.Length > 0 && (id.Length <= MaxLength || id.EnumerateRunes().Take(MaxLength + 1).Count() <= MaxLength);

    /// <summary>For an id that is too long. Ids that differ stay different.</summary>
    public static string Shortened(string id) => $"{string.Concat(id.EnumerateRunes().Take(KeptOfLongId))}…{Digest.Of(id)}";

    public static RouterError Invalid(string param) =>
        RouterError.Invalid($"'{param}' must be a text of 1 to {MaxLength} characters that names the user.", param);

    /// <summary>Stands for the id where that cannot be any text, as in a path.</summary>
    public string Tag() => Digest.Of(Id);
}
