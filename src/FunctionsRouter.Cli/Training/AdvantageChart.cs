using FunctionsRouter.Core.Classification.Difficulty;

namespace FunctionsRouter.Cli.Training;

/// <summary>An <see cref="AdvantageCurve"/> as an SVG, beside the straight line of a coin.</summary>
internal static class AdvantageChart
{
    private const double Left = 60;
    private const double Top = 50;
    private const double Width = 520;
    private const double Height = 380;

    public static string Draw(AdvantageCurve curve)
    {
        // Where the strong models do worse on some prompts, the curve leaves the range from 0 to 1.
        var points = Enumerable.Range(0, 101).Select(percent => (Sent: percent / 100d, Kept: curve.KeptAt(percent / 100d))).ToList();
        var (low, high) = (points.Min(point => point.Kept), points.Max(point => point.Kept));
        static double X(double sent) => Math.Round(Left + sent * Width, 1);
        double Y(double kept) => Math.Round(Top + (high - kept) / (high - low) * Height, 1);

        double[] marks = [0, 0.25, 0.5, 0.75, 1];
        return Svg.Chart(
            Left + Width + 40,
            Top + Height + 50,
            $"The strong model's advantage that is kept: balanced (solid, APGR {curve.Area:0.00}) and a coin (dashed)",
            marks.SelectMany(mark => Svg.GridLine(Left, Left + Width, Y(mark), $"{mark:0%}")),
            marks.Select(mark => Svg.Text(X(mark) - 10, Top + Height + 18, $"{mark:0%}", Svg.Grey)),
            Svg.Text(X(0.3), Top + Height + 40, "Prompts sent to the strong model", Svg.Grey),
            Svg.Line([(X(0), Y(0)), (X(1), Y(1))], Svg.Grey, "5 4"),
            Svg.Line(points.Select(point => (X(point.Sent), Y(point.Kept))), Svg.Blue, "none")
        );
    }
}
