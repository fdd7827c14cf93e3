using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Limits;

/// <summary>Allowance set aside for a request or a call, to be settled once when it ends.</summary>
internal sealed class Reservation(ModelRequest request) : IDisposable
{
    private List<(Allowance Allowance, Measure Measure, long Amount)>? _held;

    /// <summary>The request to send. A budget may have given it an output limit.</summary>
    public ModelRequest Request { get; private set; } = request;

    public BudgetClaim Claim { get; private set; }

    public Refusal? Refusal { get; private set; }

    public Action<ProviderAllowance>? OnProviderAllowance { get; set; }

    public Action? OnUnused { get; set; }

    public static long Units(decimal usd) => (long)Math.Min(Math.Ceiling(usd * LimitName.UnitsPerUsd), long.MaxValue / 4);

    public void Add(Allowance allowance, Measure measure, long amount) => (_held ??= []).Add((allowance, measure, amount));

    public void Apply(BudgetClaim claim) => (Request, Claim) = (claim.AppliedTo(Request), claim);

    /// <summary>Gives back all that was taken so far.</summary>
    public Reservation Refuse(Refusal refusal)
    {
        _held?.ForEach(held => held.Allowance.Settle(held.Amount, 0));
        _held = null;
        Refusal = refusal;
        return this;
    }

    /// <summary>A request counts from the moment that it is admitted, not from its end.</summary>
    public Reservation Admit()
    {
        _held?.RemoveAll(held =>
        {
            if (held.Measure == Measure.Requests)
            {
                held.Allowance.Settle(held.Amount, held.Amount);
            }

            return held.Measure == Measure.Requests;
        });
        return this;
    }

    public void Dispose() => Settle();

    /// <param name="usage">Null for a call that used nothing, which gets its reservation back.</param>
    public void Settle(TokenUsage? usage = null, decimal? costUsd = null, ProviderAllowance? providerAllowance = null)
    {
        foreach (var (allowance, measure, amount) in _held ?? [])
        {
            allowance.Settle(amount, usage is null ? 0 : Spent(measure, usage, costUsd));
        }

        _held = null;
        if (usage is null)
        {
            OnUnused?.Invoke();
        }

        if (providerAllowance is not null)
        {
            OnProviderAllowance?.Invoke(providerAllowance);
        }
    }

    private static long Spent(Measure measure, TokenUsage usage, decimal? costUsd) =>
        measure switch
        {
            Measure.Tokens => usage.Total,
            Measure.Budget => Units(costUsd ?? 0),
            _ => 0,
        };
}
