using System.Collections.Frozen;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>
/// Reads a part's XML a row or a paragraph at a time. The SDK's own tree would hold the whole part, and has no limit on depth.
/// Namespaces are dropped, so that strict and transitional files read alike.
/// </summary>
internal sealed class PartReader(Extraction extraction)
{
    /// <summary>The name given to `r:id`, which some elements have beside a plain `id`.</summary>
    public const string Relationship = "relationship";

    private const int MaxDepth = 200;
    private const int MaxNodes = 1_000_000;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        CheckCharacters = false,
    };

    // Formatting, formatting from before a tracked change, and phonetic guides.
    private static readonly FrozenSet<string> Ignored =
    [
        "spPr",
        "tblPr",
        "tcBorders",
        "tcMar",
        "pPrChange",
        "tcPrChange",
        "trPrChange",
        "tabs",
        "rPh",
        "rt",
    ];

    private readonly char[] _buffer = new char[4096];
    private long _bytes;
    private int _nodes;
    private long _characters;

    /// <summary>The outermost elements with one of these names, in order.</summary>
    public IEnumerable<XElement> Read(OpenXmlPart? part, params string[] names)
    {
        if (part is null)
        {
            yield break;
        }

        using var stream = part.GetStream(FileMode.Open, FileAccess.Read);

        // A file can name one part any number of times.
        if ((_bytes += stream.Length) > OfficeArchive.MaxUnpacked)
        {
            throw OfficeArchive.TooLarge;
        }

        using var reader = XmlReader.Create(stream, Settings);
        var ignoredDepth = int.MaxValue;
        while (Next(reader))
        {
            if (reader.NodeType != XmlNodeType.Element || reader.Depth > ignoredDepth)
            {
                continue;
            }

            ignoredDepth = reader.LocalName == "Fallback" ? reader.Depth : int.MaxValue;
            if (names.Contains(reader.LocalName))
            {
                (_nodes, _characters) = (0, 0);
                yield return Load(reader);
            }
        }
    }

    private bool Next(XmlReader reader)
    {
        extraction.Cancellation.ThrowIfCancellationRequested();
        return reader.Depth <= MaxDepth
            ? reader.Read()
            : throw new UnreadableFileException($"Its XML is nested over {MaxDepth} levels deep, which is the limit.");
    }

    private XElement Load(XmlReader reader)
    {
        if ((_nodes += 1 + reader.AttributeCount) > MaxNodes)
        {
            throw new UnreadableFileException("One of its tables or paragraphs has over a million XML nodes, which is the limit.");
        }

        var element = new XElement(reader.LocalName);
        while (reader.MoveToNextAttribute())
        {
            var isRelationship = reader.LocalName == "id" && reader.NamespaceURI.EndsWith("/relationships", StringComparison.Ordinal);
            if (reader.Prefix != "xmlns" && reader.LocalName != "xmlns")
            {
                element.SetAttributeValue(isRelationship ? Relationship : reader.LocalName, reader.Value);
            }
        }

        reader.MoveToElement();
        if (!reader.IsEmptyElement)
        {
            LoadContent(reader, element);
        }

        return element;
    }

    private void LoadContent(XmlReader reader, XElement element)
    {
        StringBuilder? text = null;
        while (Next(reader) && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType != XmlNodeType.Element)
            {
                while (reader.ReadValueChunk(_buffer, 0, _buffer.Length) is var count and > 0)
                {
                    Extraction.RequireRoom(_characters += count);
                    (text ??= new()).Append(_buffer, 0, count);
                }
            }
            else if (reader.LocalName == "rPr")
            {
                Skip(reader, run: element);
            }
            // AlternateContent holds the same thing several times, for programs of different ages.
            else if (Ignored.Contains(reader.LocalName) || element is { HasElements: true, Name.LocalName: "AlternateContent" })
            {
                Skip(reader);
            }
            else
            {
                element.Add(Load(reader));
            }
        }

        if (text is not null && !element.HasElements)
        {
            element.Value = text.ToString();
        }
    }

    /// <param name="run">If the element is a run's format: that run, on which the little that matters is noted.</param>
    private void Skip(XmlReader reader, XElement? run = null)
    {
        var (depth, isOpen) = (reader.Depth, !reader.IsEmptyElement);
        do
        {
            if (run is not null && reader.NodeType == XmlNodeType.Element && reader.Depth <= depth + 1)
            {
                RunFormat.Note(reader, run);
            }
        } while (isOpen && Next(reader) && reader.Depth > depth);
    }
}
