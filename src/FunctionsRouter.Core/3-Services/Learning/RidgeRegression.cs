namespace FunctionsRouter.Core.Learning;

/// <summary>Least squares with a penalty on each weight, solved from sums by Cholesky's method.</summary>
internal sealed class RidgeRegression
{
    /// <summary>Added to the squared error, as one outcome that was off by 0.5 would be. A few equal scores then do not count as a perfect fit.</summary>
    private const double ErrorFloor = 0.25;

    private readonly double[] _penalties;
    private readonly double[] _factor;

    /// <param name="products">The sums of the inputs times each other, as a lower triangle.</param>
    public RidgeRegression(float[] products, double[] penalties)
    {
        _penalties = penalties;
        _factor = new double[products.Length];
        for (var row = 0; row < penalties.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = products[At(row, column)] + (row == column ? penalties[row] : 0);
                for (var k = 0; k < column; k++)
                {
                    rest -= _factor[At(row, k)] * _factor[At(column, k)];
                }

                _factor[At(row, column)] = row == column ? Math.Sqrt(Math.Max(1e-9, rest)) : rest / _factor[At(column, column)];
            }
        }
    }

    /// <summary>The place of a cell in a lower triangle.</summary>
    public static int At(int row, int column) => row * (row + 1) / 2 + column;

    public static double Predict(double[] weights, float[] inputs)
    {
        var sum = 0d;
        for (var i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * inputs[i];
        }

        return sum;
    }

    /// <param name="targets">The sums of each input times the target.</param>
    public double[] Weights(float[] targets)
    {
        var weights = Array.ConvertAll(targets, value => (double)value);
        for (var row = 0; row < weights.Length; row++)
        {
            weights[row] = (weights[row] - Enumerable.Range(0, row).Sum(k => _factor[At(row, k)] * weights[k])) / _factor[At(row, row)];
        }

        for (var row = weights.Length - 1; row >= 0; row--)
        {
            var later = Enumerable.Range(row + 1, weights.Length - row - 1).Sum(k => _factor[At(k, row)] * weights[k]);
            weights[row] = (weights[row] - later) / _factor[At(row, row)];
        }

        return weights;
    }

    /// <summary>How well these penalties suit the data, for choosing between two sets of them: the log marginal likelihood, up to a constant.</summary>
    public double LogLikelihood(float[] targets, double squaredTargets, double count)
    {
        var squaredError = Math.Max(0, squaredTargets - Weights(targets).Zip(targets, (weight, target) => weight * target).Sum());
        var complexity = _penalties.Select((penalty, row) => Math.Log(_factor[At(row, row)] / Math.Sqrt(penalty))).Sum();
        return -count / 2 * Math.Log(squaredError + ErrorFloor) - complexity;
    }
}
