using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Core.Documents;

/// <summary>An upload's id says whose it is, so that the key can find any user's upload by its id alone.</summary>
internal static class UploadIds
{
    private const string Proven = "_t";
    private const string Named = "_n";

    public static string New(EndUser? user) =>
        $"doc_{Guid.NewGuid():N}{(user is null ? "" : (user.IsProven ? Proven : Named) + user.Tag())}";

    /// <summary>The rule of <see cref="Caller.MaySee"/>. The key is part of the upload's address.</summary>
    public static bool IsOpenTo(Caller caller, string id) =>
        caller.SignedIn is { } user
            ? id.EndsWith(user.Tag(), StringComparison.Ordinal) && id.Count(c => c == '_') == 2
            : !caller.IsToken || !id.Contains(Proven, StringComparison.Ordinal);
}
