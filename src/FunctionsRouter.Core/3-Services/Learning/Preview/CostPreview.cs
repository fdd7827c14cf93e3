namespace FunctionsRouter.Core.Learning;

/// <summary>The body of /v1/admin/cost-preview.</summary>
/// <param name="Requests">Those that were planned again.</param>
/// <param name="Skipped">Those that were not: the key is gone, no model fits now, or they were recorded under another strategy.</param>
/// <param name="Since">When the oldest of them was answered.</param>
internal sealed record CostPreview(int Requests, int Skipped, DateTimeOffset? Since, CostSplit Current, CostSplit Proposed);

/// <param name="CostUsd">Of the models that have a price.</param>
internal sealed record CostSplit(double CostSensitivity, decimal CostUsd, IReadOnlyList<ModelShare> Models);

/// <param name="Model">A model's id, or a pool's name.</param>
/// <param name="CostUsd">Null without a price.</param>
internal sealed record ModelShare(string Model, int Requests, decimal? CostUsd);
