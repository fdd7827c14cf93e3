using System.Runtime.InteropServices;

namespace FunctionsRouter.Core.Learning;

/// <summary>How one model did on one prompt.</summary>
internal sealed record Observation(byte[] Sketch, double Score, double? CostUsd);

/// <summary>
/// All that is known of one model, as the sums that a ridge regression needs. Sums do not depend on the order of outcomes,
/// or on the instance that saw them.
/// </summary>
/// <param name="Sums">Floats: the inputs times each other (lower triangle), times the score, and times the cost.</param>
internal sealed record Experience(double Count, double Costed, byte[] Sums)
{
    private const int Size = Sketch.Length + 1;
    private const int Triangle = Size * (Size + 1) / 2;
    private const double Ridge = 12;

    /// <summary>Beyond this many outcomes, older ones fade.</summary>
    private const double Memory = 50_000;

    public static Experience None => new(0, 0, new byte[(Triangle + 2 * Size) * sizeof(float)]);

    public Experience With(IReadOnlyCollection<Observation> observations)
    {
        var kept = Math.Min(1, Memory / (Count + observations.Count));
        var sums = Array.ConvertAll(MemoryMarshal.Cast<byte, float>(Sums).ToArray(), sum => sum * kept);
        foreach (var observation in observations)
        {
            var x = Sketch.Inputs(observation.Sketch);
            for (var row = 0; row < Size; row++)
            {
                for (var column = 0; x[row] != 0 && column <= row; column++)
                {
                    sums[At(row, column)] += x[row] * x[column];
                }

                sums[Triangle + row] += x[row] * observation.Score;
                sums[Triangle + Size + row] += x[row] * (observation.CostUsd ?? 0);
            }
        }

        var costed = observations.Count(observation => observation.CostUsd is not null);
        return new(Count * kept + observations.Count, Costed * kept + costed, MemoryMarshal.AsBytes<float>(Array.ConvertAll(sums, sum => (float)sum)).ToArray());
    }

    public Forecast Solve()
    {
        var sums = MemoryMarshal.Cast<byte, float>(Sums).ToArray();

        // Cholesky's factor of the products. The constant is not held back, so it comes to the model's average.
        var factor = new double[Triangle];
        for (var row = 0; row < Size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = sums[At(row, column)] + (row != column ? 0 : row == 0 ? 1e-6 : Ridge);
                for (var k = 0; k < column; k++)
                {
                    rest -= factor[At(row, k)] * factor[At(column, k)];
                }

                factor[At(row, column)] = row == column ? Math.Sqrt(Math.Max(1e-9, rest)) : rest / factor[At(column, column)];
            }
        }

        // Outcomes without a cost went in as zero.
        var cost = Costed == 0 ? null : Array.ConvertAll(Substitute(factor, sums.AsSpan(Triangle + Size)), weight => weight * Count / Costed);
        return new(Count, Substitute(factor, sums.AsSpan(Triangle, Size)), cost, Costed == 0 ? 0 : sums[Triangle + Size] / Costed);
    }

    private static double[] Substitute(double[] factor, ReadOnlySpan<float> target)
    {
        var weights = Array.ConvertAll(target.ToArray(), value => (double)value);
        for (var row = 0; row < Size; row++)
        {
            weights[row] = (weights[row] - Enumerable.Range(0, row).Sum(k => factor[At(row, k)] * weights[k])) / factor[At(row, row)];
        }

        for (var row = Size - 1; row >= 0; row--)
        {
            weights[row] = (weights[row] - Enumerable.Range(row + 1, Size - row - 1).Sum(k => factor[At(k, row)] * weights[k])) / factor[At(row, row)];
        }

        return weights;
    }

    private static int At(int row, int column) => row * (row + 1) / 2 + column;
}
