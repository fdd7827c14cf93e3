using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>A presentation, slide by slide. Shapes follow the title in the order in which PowerPoint reads them aloud.</summary>
internal sealed class SlideText(PresentationPart presentation, PartReader parts, Extraction extraction)
{
    private readonly DrawingText _drawings = new(parts, extraction);

    public string Read() =>
        Markdown.Blocks(
            parts
                .Read(presentation, "sldIdLst")
                .Take(1)
                .Elements("sldId")
                .Select((id, index) => Slide((SlidePart)presentation.GetPartById(id.Attr(PartReader.Relationship)!), index + 1))
        );

    private static string? PlaceholderOf(XElement shape) => shape.Element("nvSpPr")?.Element("nvPr")?.Element("ph").Attr("type");

    private string Slide(SlidePart part, int number)
    {
        var slide = parts.Read(part, "sld").Single();
        foreach (var _ in part.HyperlinkRelationships)
        {
            extraction.LeaveOut(Extraction.Links);
        }

        var title = slide.Descendants("sp").FirstOrDefault(shape => PlaceholderOf(shape) is "title" or "ctrTitle");
        title?.Remove();
        var name = title is null ? "" : _drawings.Paragraphs(title);
        var hidden = slide.Attr("show") is "0" or "false" ? " (hidden)" : "";
        var notes = parts
            .Read(part.NotesSlidePart, "sp", "graphicFrame")
            .Where(shape => PlaceholderOf(shape) is not ("sldNum" or "sldImg"));
        var comments = part
            .Parts.Where(child => child.OpenXmlPart is SlideCommentsPart or PowerPointCommentPart)
            .SelectMany(child => parts.Read(child.OpenXmlPart, "cm"))
            .Select(comment => extraction.Take(comment.Element("text")?.Value ?? "") + _drawings.Paragraphs(comment));
        return Markdown.Blocks([
            Markdown.Heading(1, $"Slide {number}{hidden}{(name.Length > 0 ? ": " : "")}{name}"),
            _drawings.Read(slide, part),
            Markdown.Section(2, "Notes", Markdown.Blocks(notes.Select(shape => _drawings.Read(shape, part.NotesSlidePart!)))),
            Markdown.Section(2, "Comments", Markdown.Lines(comments)),
        ]);
    }
}
