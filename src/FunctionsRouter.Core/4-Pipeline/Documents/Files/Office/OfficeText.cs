using System.IO.Packaging;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>Opens an Office file. The Open XML SDK finds its parts, and is loaded when this class is first used.</summary>
internal static class OfficeText
{
    public static FileText Read(byte[] file, CancellationToken cancellation)
    {
        var type = OfficeArchive.Check(file, cancellation);
        try
        {
            return Read(new(file, writable: false), type, new(cancellation));
        }
        catch (InvalidOperationException)
        {
            var extraction = new Extraction(cancellation);
            return Read(WithoutMissingParts(file, extraction), type, extraction);
        }
    }

    // The SDK refuses a file that names a part which it lacks, such as a lost picture. Office opens it.
    private static MemoryStream WithoutMissingParts(byte[] file, Extraction extraction)
    {
        var copy = new MemoryStream();
        copy.Write(file);
        using (var package = Package.Open(copy, FileMode.Open, FileAccess.ReadWrite))
        {
            foreach (var part in package.GetParts().Where(part => !PackUriHelper.IsRelationshipPartUri(part.Uri)).ToList())
            {
                foreach (var link in part.GetRelationships().Where(link => link.TargetMode == TargetMode.Internal).ToList())
                {
                    extraction.Cancellation.ThrowIfCancellationRequested();
                    if (
                        link.TargetUri.OriginalString is not ['#', ..]
                        && !package.PartExists(PackUriHelper.ResolvePartUri(part.Uri, link.TargetUri))
                    )
                    {
                        part.DeleteRelationship(link.Id);
                        extraction.LeaveOut("missing_parts");
                    }
                }
            }
        }

        return new(copy.ToArray(), writable: false);
    }

    private static FileText Read(MemoryStream stream, string type, Extraction extraction)
    {
        var settings = new OpenSettings { AutoSave = false };
        using OpenXmlPackage package = type switch
        {
            "docx" => WordprocessingDocument.Open(stream, isEditable: false, settings),
            "xlsx" => SpreadsheetDocument.Open(stream, isEditable: false, settings),
            _ => PresentationDocument.Open(stream, isEditable: false, settings),
        };
        var parts = new PartReader(extraction);
        var text = package.RootPart switch
        {
            MainDocumentPart document => new WordText(document, parts, extraction).Read(),
            WorkbookPart workbook => new WorkbookText(workbook, parts, extraction).Read(),
            PresentationPart slides => new SlideText(slides, parts, extraction).Read(),
            _ => throw new InvalidDataException("It has no main part."),
        };
        return extraction.Finish(type, text);
    }
}
