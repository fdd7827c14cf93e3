using FunctionsRouter.Core.Webhooks;

namespace FunctionsRouter.Functions.Webhooks;

/// <summary>How far a delivery has come. It is the input and the output of the activity, and is stored with deliveries in flight.</summary>
/// <param name="Postponements">Turns on which nothing could be sent, which do not count as attempts.</param>
/// <param name="PauseMs">Before the next turn. Null once the delivery has ended.</param>
internal sealed record DeliveryStep(Delivery Delivery, int Attempts = 0, int Postponements = 0, double? PauseMs = null);
