using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens.Struct;

namespace FunctionsRouter.Core.Documents;

/// <summary>Parses a page within bounds. The parser runs no script and has no means to fetch anything.</summary>
internal static class HtmlTree
{
    private const int MaxDepth = 512;
    private const int MaxAttributes = 16;
    private const long MaxAllocated = 400 << 20;

    private static readonly string[] ReadAttributes = ["alt", "href", "colspan", "rowspan", "role", "start", "value", "type"];

    public static IDocument Parse(string html, CancellationToken cancellation)
    {
        var start = GC.GetAllocatedBytesForCurrentThread();
        IElement? previous = null;
        var options = new HtmlParserOptions
        {
            // The parser's time grows with the square of an element's attributes, and of the depth.
            ShouldEmitAttribute = (ref StructHtmlToken token, ReadOnlyMemory<char> name) =>
                token.Attributes.Count < MaxAttributes && ReadAttributes.Contains(name.ToString(), StringComparer.OrdinalIgnoreCase),
            OnCreated = (element, _) =>
            {
                RequireShallow(previous);
                previous = element;
            },

            // Counting tags would not do: the parser copies unclosed ones into each later paragraph.
            OnToken = (_, _) =>
            {
                cancellation.ThrowIfCancellationRequested();
                if (GC.GetAllocatedBytesForCurrentThread() - start > MaxAllocated)
                {
                    throw new UnreadableFileException("The page has too many elements to read. Split it, or send its text.");
                }
            },
        };
        return new HtmlParser(options).ParseDocument(html);
    }

    public static void RequireShallow(int depth)
    {
        if (depth > MaxDepth)
        {
            throw new UnreadableFileException($"The page is nested over {MaxDepth} levels deep, which is the limit.");
        }
    }

    private static void RequireShallow(INode? node)
    {
        for (var depth = 0; node is not null; node = node.Parent)
        {
            RequireShallow(++depth);
        }
    }
}
