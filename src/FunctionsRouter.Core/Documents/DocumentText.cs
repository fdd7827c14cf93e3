using System.Text;
using UglyToad.PdfPig;
using UglyToad.PdfPig.DocumentLayoutAnalysis.TextExtractor;
using UglyToad.PdfPig.Exceptions;

namespace FunctionsRouter.Core.Documents;

/// <summary>Gets the text out of a file. Its content decides what it is, never its name.</summary>
internal static class DocumentText
{
    private const int MaxPages = 2000;

    public static Result<(string Type, string Text)> Read(byte[] file)
    {
        if (file.AsSpan().TrimStart(" \r\n"u8).StartsWith("%PDF-"u8))
        {
            return ReadPdf(file);
        }

        var text = SavedText.Decode(file).TryGet(out var unicode, out _)
            ? unicode
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(file);
        var sample = text[..Math.Min(text.Length, 8000)];
        return file switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => RouterError.Invalid("It is a ZIP or Office file. Save it as text or PDF."),
            _ when sample.Contains('\0') || sample.Count(c => c < ' ' && !char.IsWhiteSpace(c)) > sample.Length / 50 => RouterError.Invalid(
                "It is neither text nor a PDF."
            ),

            // Western text is mostly plain letters. Anything else is a code page that would only be guessed wrong.
            _ when unicode is null && sample.Count(c => c > 127) > sample.Length * 0.3 => RouterError.Invalid(
                "Its encoding is neither Unicode nor Windows-1252. Save it as UTF-8."
            ),
            _ => ("text", text),
        };
    }

    private static Result<(string Type, string Text)> ReadPdf(byte[] file)
    {
        try
        {
            using var pdf = PdfDocument.Open(file);
            var text = new StringBuilder();
            for (var page = 1; pdf.NumberOfPages <= MaxPages && page <= pdf.NumberOfPages && text.Length <= DocumentLoader.MaxBytes; page++)
            {
                text.Append(ContentOrderTextExtractor.GetText(pdf.GetPage(page))).Append("\n\n");
            }

            return pdf.NumberOfPages > MaxPages || text.Length > DocumentLoader.MaxBytes
                    ? RouterError.Invalid($"The PDF has over {MaxPages} pages, or too much text.")
                : text.ToString().Trim() is { Length: > 0 } found ? ("pdf", found)
                : RouterError.Invalid("The PDF holds no text. It may be a scan.");
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // PdfPig reports a damaged file with many kinds of exception.
            return RouterError.Invalid(e is PdfDocumentEncryptedException ? "The PDF needs a password." : "The PDF is damaged.");
        }
    }
}
