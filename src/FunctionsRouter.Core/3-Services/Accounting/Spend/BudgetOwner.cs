using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Accounting;

/// <param name="Since">When it could first spend.</param>
internal sealed record BudgetOwner(Caller Caller, string? User, Budget Budget, DateTimeOffset Since);
