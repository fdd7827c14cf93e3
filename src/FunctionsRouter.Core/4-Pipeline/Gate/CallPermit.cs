using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>All that was set aside for one call, or the reason why it is not made.</summary>
internal sealed class CallPermit
{
    public Refusal? Refusal { get; set; }

    public Reservation? Limits { get; set; }

    public CircuitPermit Circuit { get; set; }

    public (CostCap Cap, string Name)? CostHold { get; set; }

    /// <summary>The request to send. A budget may have given it an output limit.</summary>
    public ModelRequest Request => Limits!.Request;

    public BudgetClaim Claim => Limits!.Claim;

    public Task SettleAsync(Charge charge, ProviderAllowance? providerAllowance)
    {
        Limits?.Settle(charge.Usage, charge.CostUsd, providerAllowance);
        return CostHold is var (cap, name) ? cap.SettleAsync(name, charge.CostUsd ?? 0) : Task.CompletedTask;
    }
}
