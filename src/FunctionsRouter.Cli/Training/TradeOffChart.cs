using System.Xml.Linq;
using static FunctionsRouter.Cli.Training.Svg;

namespace FunctionsRouter.Cli.Training;

/// <summary>Score against cost as an SVG. The costs of models span orders of magnitude, so that axis is logarithmic.</summary>
internal static class TradeOffChart
{
    private const double Width = 860;
    private const double Height = 480;
    private const double Left = 60;
    private const double Right = 190;
    private const double Top = 50;
    private const double Bottom = 50;

    public static string Draw(TradeOff curve)
    {
        static double Decade(double cost) => Math.Log10(Math.Max(1e-3, 1000 * cost));
        var all = curve.Models.Concat(curve.Learned).ToList();
        var (first, last) = (all.Min(point => Decade(point.Cost)) - 0.1, all.Max(point => Decade(point.Cost)) + 0.1);
        var (low, high) = ((int)Math.Floor(10 * all.Min(point => point.Score)), (int)Math.Floor(10 * all.Max(point => point.Score)) + 1);
        double X(double cost) => Math.Round(Left + (Decade(cost) - first) / (last - first) * (Width - Left - Right), 1);
        double Y(double score) => Math.Round(Height - Bottom - (10 * score - low) / (high - low) * (Height - Top - Bottom), 1);
        IEnumerable<(double, double)> Placed(IEnumerable<(double Cost, double Score)> points) =>
            points.Select(point => (X(point.Cost), Y(point.Score)));
        XElement Dot(PolicyPoint point, string colour) =>
            Element("circle", ("cx", X(point.Cost)), ("cy", Y(point.Score)), ("r", 3.5), ("fill", colour));

        var mixes = Enumerable
            .Range(0, 61)
            .Select(step => Math.Pow(10, first + 0.1 + (last - first - 0.2) * step / 60) / 1000)
            .Select(cost => (cost, curve.CoinFlipScore(cost)));

        XElement CostLabel(int power) => Text(X(Math.Pow(10, power) / 1000) - 8, Height - Bottom + 18, $"{Math.Pow(10, power)}", Grey);

        // The best model is named above its dot, where nothing else is.
        var best = curve.Models.MaxBy(point => point.Score);
        XElement NameLabel(PolicyPoint point) =>
            Text(X(point.Cost) + 6, Y(point.Score) + (point == best ? -7 : 13), Spelling.Shorten(point.Name, 30), Grey);

        return Chart(
            Width,
            Height,
            "Mean score against cost: learned (solid), a coin flip between models (dashed), and single models",
            Enumerable.Range(low, high - low + 1).SelectMany(tenth => GridLine(Left, Width - 20, Y(tenth / 10d), $"{tenth / 10d:0.0}")),
            Enumerable.Range(-3, 12).Where(power => power >= first && power <= last).Select(CostLabel),
            Text(Width / 2 - 120, Height - 10, "USD for 1,000 prompts", Grey),
            Line(Placed(mixes), Grey, "5 4"),
            Line(Placed(curve.Learned.Select(point => (point.Cost, point.Score))), Blue, "none"),
            curve.Learned.Select(point => Dot(point, Blue)),
            curve.Models.SelectMany(point => new[] { Dot(point, Grey), NameLabel(point) })
        );
    }
}
