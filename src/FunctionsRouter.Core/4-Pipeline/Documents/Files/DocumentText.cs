using System.Text;
using UglyToad.PdfPig;
using UglyToad.PdfPig.DocumentLayoutAnalysis.TextExtractor;
using UglyToad.PdfPig.Exceptions;

namespace FunctionsRouter.Core.Documents;

/// <summary>Gets the text out of a file. Its content decides what it is, never its name.</summary>
internal static class DocumentText
{
    private const int MaxPages = 2000;
    private const int SampleLength = 8000;

    public static Result<FileText> Read(byte[] file, CancellationToken cancellation)
    {
        if (file.AsSpan().TrimStart(" \r\n"u8).StartsWith("%PDF-"u8))
        {
            return ReadPdf(file, cancellation);
        }

        if (OfficeArchive.IsZip(file))
        {
            return Extract("Office file or ZIP archive", () => OfficeText.Read(file, cancellation));
        }

        if (OfficeArchive.WhyNotZip(file) is { } cause)
        {
            return RouterError.Invalid(cause);
        }

        var isDecoded = SavedText.DecodeAny(file).TryGet(out var text, out var error);
        var readable = text ?? Encoding.Latin1.GetString(file);
        if (LooksBinary(readable))
        {
            return RouterError.Invalid("It is neither text nor a PDF or Office file.");
        }

        if (HtmlSource.IsPage(readable) && (HtmlSource.AsDeclared(file) ?? text) is { } html)
        {
            return Extract("page", () => HtmlText.Read(html, new(cancellation)));
        }

        return isDecoded ? new FileText("text", text!) : error!;
    }

    private static Result<FileText> Extract(string kind, Func<FileText> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not (OutOfMemoryException or OperationCanceledException))
        {
            // The parsers report a damaged file with many kinds of exception.
            return RouterError.Invalid(e is UnreadableFileException ? e.Message : $"The {kind} is damaged.");
        }
    }

    // Logs hold escapes for colours, and exports a stray NUL.
    private static bool LooksBinary(string text)
    {
        var sample = text[..Math.Min(text.Length, SampleLength)];
        return sample.Count(c => c < ' ' && c != '\e' && !char.IsWhiteSpace(c)) > Math.Max(1, sample.Length / 50);
    }

    private static Result<FileText> ReadPdf(byte[] file, CancellationToken cancellation)
    {
        try
        {
            using var pdf = PdfDocument.Open(file);
            var text = new StringBuilder();
            bool IsTooLong() => pdf.NumberOfPages > MaxPages || text.Length > DocumentLoader.MaxBytes;
            for (var page = 1; page <= pdf.NumberOfPages && !IsTooLong(); page++)
            {
                cancellation.ThrowIfCancellationRequested();
                text.Append(ContentOrderTextExtractor.GetText(pdf.GetPage(page))).Append("\n\n");
            }

            if (IsTooLong())
            {
                return RouterError.Invalid($"The PDF has over {MaxPages} pages, or too much text.");
            }

            var found = text.ToString().Trim();
            return found.Length > 0 ? new FileText("pdf", found) : RouterError.Invalid("The PDF holds no text. It may be a scan.");
        }
        catch (Exception e) when (e is not (OutOfMemoryException or OperationCanceledException))
        {
            // PdfPig reports a damaged file with many kinds of exception.
            return RouterError.Invalid(e is PdfDocumentEncryptedException ? "The PDF needs a password." : "The PDF is damaged.");
        }
    }
}
