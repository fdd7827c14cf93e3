namespace FunctionsRouter.Core.Access;

internal enum KeyStatus
{
    Active,
    Expired,
    Revoked,
}
