using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>Fills a plan from a ranking, one choice at a time. A choice is a model, or a pool with all its members.</summary>
/// <param name="ranked">A pool's members may be missing here, as long as one stands for them.</param>
/// <param name="fitting">Every model that may be in the plan.</param>
internal sealed class PlanBuilder(List<PlanEntry> ranked, List<Model> fitting, List<Exclusion> excluded, PlanningInput input)
{
    private readonly List<PlanEntry> _entries = [];
    private Model? _first;
    private int _choices;

    /// <summary>Adds the choice that <paramref name="model"/> belongs to, unless it is in the plan already or does not fit.</summary>
    public void Take(Model model, string? role = null)
    {
        if (ranked.Find(entry => entry.Model.IsSameChoice(model)) is not { } choice)
        {
            return;
        }

        ranked.RemoveAll(entry => entry.Model.IsSameChoice(model));
        choice = role is null ? choice : choice with { Reason = $"{role} {choice.Reason}" };
        var before = _entries.Count;
        if (model.Pool is null)
        {
            Add(choice);
        }
        else
        {
            // A member that the request names goes first, even where the others are its fallbacks or share its vectors.
            var members = fitting.FindAll(model.IsSameChoice);
            if (input.Config.FindModel(input.Request.Model) is { } named && members.Remove(named))
            {
                Add(choice with { Model = named });
                choice = choice with { Reason = $"It is a fallback of {named.Id}." };
            }

            members = PoolOrder.Of(members, input.Affinity!);
            members.ForEach(member =>
                Add(new(member, choice.Score, $"{choice.Reason} {PoolOrder.Describe(member, members, input.Affinity!)}"))
            );
        }

        _choices += _entries.Count > before ? 1 : 0;
    }

    /// <summary>Takes the next best until the plan has that many choices that can be called.</summary>
    public Plan FillUpTo(int choices)
    {
        while (_choices < choices && ranked.Count > 0)
        {
            Take(ranked[0].Model);
        }

        return new(_entries, excluded, excluded.Find(exclusion => exclusion.Model == _first));
    }

    private void Add(PlanEntry entry)
    {
        _first ??= entry.Model;
        if (input.Health(entry.Model).Refusal is { } refusal)
        {
            excluded.Add(new(entry.Model, ExclusionKind.Unavailable, refusal.Reason, refusal));
        }
        else
        {
            _entries.Add(entry);
        }
    }
}
