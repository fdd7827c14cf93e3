using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Webhooks;

namespace FunctionsRouter.Core.Circuits;

/// <summary>Raises `circuit.opened` from a circuit as it is stored, so that every instance takes an opening for the same event.</summary>
internal sealed class CircuitAlerts(WebhookQueue webhooks, LiveConfig config, TimeProvider time)
{
    public void Saw(string target, Circuit? stored)
    {
        if (stored is not { Opening: { } opening, OpenedAt: { } openedAt } || !webhooks.Wants(EventTypes.CircuitOpened))
        {
            return;
        }

        // A webhook that was added since has no use for an opening that is long over.
        var isNews = opening.Until.AddMinutes(1) > time.GetUtcNow();
        if (isNews && config.Current.Models.Where(model => model.Target == target).ToList() is [var first, ..] models)
        {
            var data = new
            {
                Model = first.Id,
                Models = models.ConvertAll(model => model.Id),
                Provider = first.Provider.Name,
                opening.Cause,
                OpenUntil = opening.Until,
            };
            webhooks.Raise(
                new(EventTypes.CircuitOpened, $"{openedAt.UtcTicks} {target}", openedAt, data)
                {
                    RepeatsUntil = time.GetUtcNow().AddDays(30),
                }
            );
        }
    }
}
