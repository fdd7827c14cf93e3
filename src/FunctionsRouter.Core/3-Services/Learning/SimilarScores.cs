using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Learning;

/// <summary>
/// Finds a model's score on prompts like a given one, and says nothing of unlike ones. A ridge regression predicts a weighted sum
/// of the scores that it has seen. Fitted to a constant 1 instead, it gives the sum of those weights: near 1 among familiar prompts,
/// and less elsewhere.
/// </summary>
internal sealed class SimilarScores
{
    // Every prompt shares the constant and much of its shape with every other, so likeness rests on words and types.
    private const double ConstantPenalty = 10_000;
    private const double ShapePenalty = 20;
    private const double TypePenalty = 3;
    private const double WordPenalty = 1.5;

    // Common words alone give unlike prompts some weight.
    private const double UnlikeWeight = 0.25;
    private const double AlikeWeight = 0.85;

    /// <summary>This many scores are trusted by half.</summary>
    private const double FewScores = 3;

    private static readonly double[] Penalties =
    [
        ConstantPenalty,
        .. Enumerable.Repeat(TypePenalty, PromptFeatures.TypeSlots),
        .. Enumerable.Repeat(ShapePenalty, PromptFeatures.Length - PromptFeatures.TypeSlots - PromptFeatures.WordSlots),
        .. Enumerable.Repeat(WordPenalty, PromptFeatures.WordSlots),
    ];

    private readonly double[] _forScores;
    private readonly double[] _forOne;
    private readonly double _mostTrust;

    /// <param name="products">The sums of the inputs times each other. The first input is 1, so the first column holds their plain sums.</param>
    /// <param name="scores">The sums of each input times the score.</param>
    public SimilarScores(float[] products, float[] scores, double count)
    {
        var regression = new RidgeRegression(products, Penalties);
        _forScores = regression.Weights(scores);
        _forOne = regression.Weights([.. Penalties.Select((_, row) => products[RidgeRegression.At(row, 0)])]);
        _mostTrust = count / (count + FewScores);
    }

    public ScoreEvidence Near(float[] inputs)
    {
        var weight = RidgeRegression.Predict(_forOne, inputs);
        var trust = _mostTrust * Math.Min(1, (weight - UnlikeWeight) / (AlikeWeight - UnlikeWeight));
        return trust > 0 ? new(Math.Clamp(RidgeRegression.Predict(_forScores, inputs) / weight, 0, 1), trust) : default;
    }
}
