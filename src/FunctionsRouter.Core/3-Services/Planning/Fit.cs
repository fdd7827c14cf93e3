namespace FunctionsRouter.Core.Planning;

/// <summary>How well a model's specialties match a query type, best first.</summary>
internal enum Fit
{
    Specialist,
    General,
    Other,
}
