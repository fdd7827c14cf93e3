using System.Xml.Linq;

namespace FunctionsRouter.Cli.Training;

/// <summary>The parts that the charts share.</summary>
internal static class Svg
{
    public const string Grey = "#667085";
    public const string Blue = "#2f5fe0";

    private static readonly XNamespace Names = "http://www.w3.org/2000/svg";

    public static string Chart(double width, double height, string title, params object[] content)
    {
        var chart = Element("svg", ("viewBox", $"0 0 {width} {height}"), ("font-family", "system-ui, sans-serif"), ("font-size", 12));
        chart.Add(Element("rect", ("width", width), ("height", height), ("fill", "white")), Text(60, 26, title, "#101828"), content);
        return $"{chart}\n";
    }

    public static XElement Line(IEnumerable<(double X, double Y)> points, string colour, string dashes) =>
        Element(
            "polyline",
            ("points", string.Join(' ', points.Select(point => $"{point.X},{point.Y}"))),
            ("fill", "none"),
            ("stroke", colour),
            ("stroke-width", 2),
            ("stroke-dasharray", dashes)
        );

    public static XElement[] GridLine(double left, double right, double y, string label) =>
        [Element("line", ("x1", left), ("x2", right), ("y1", y), ("y2", y), ("stroke", "#e4e7ec")), Text(left - 36, y + 4, label, Grey)];

    public static XElement Text(double x, double y, string text, string colour)
    {
        var element = Element("text", ("x", x), ("y", y), ("fill", colour));
        element.Value = text;
        return element;
    }

    public static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Names + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
