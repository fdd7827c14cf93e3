using System.IO.Hashing;
using System.Text;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>
/// The order in which a conversation tries a pool's members: by priority, then by weighted rendezvous hashing.
/// Each member draws a lot from its id and the conversation, so losing one moves only the conversations that it had.
/// </summary>
internal static class PoolOrder
{
    public static List<Model> Of(IEnumerable<Model> members, Affinity affinity) =>
        [.. members.OrderByDescending(member => (member.Config.Priority, member.Weight > 0, Lot(member, affinity)))];

    /// <summary>The members by which a pool is ranked. They are the same whatever their health and whatever the conversation.</summary>
    public static bool Represents(Model member, IEnumerable<Model> models) =>
        member.Pool is null || !models.Any(other => other.Config.Priority > member.Config.Priority && other.IsSameChoice(member));

    /// <summary>Why <paramref name="member"/> has its place among <paramref name="ordered"/>.</summary>
    public static string Describe(Model member, List<Model> ordered, Affinity affinity)
    {
        var place =
            $"It is member {ordered.IndexOf(member) + 1} of {ordered.Count} in the pool {member.Pool}, with priority {member.Config.Priority}";
        var peers = ordered.FindAll(other => other.Config.Priority == member.Config.Priority);
        return peers.Count == 1
            ? $"{place}."
            : $"{place} and weight {member.Weight} of {peers.Sum(peer => peer.Weight)}. Among equals, the request's order is drawn by {affinity.Source}.";
    }

    // Of exponential waits whose rates are the weights, each is the shortest in proportion to its weight.
    private static double Lot(Model member, Affinity affinity)
    {
        var hash = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(affinity.Key + member.Id.ToLowerInvariant()));
        var uniform = ((uint)hash + 0.5) / (uint.MaxValue + 1d);
        return (member.Weight > 0 ? member.Weight : 1) / -Math.Log(uniform);
    }
}
