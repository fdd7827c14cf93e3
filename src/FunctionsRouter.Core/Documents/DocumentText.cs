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

    public static Result<(string Type, string Text)> Read(byte[] file)
    {
        if (file.AsSpan().TrimStart(" \r\n"u8).StartsWith("%PDF-"u8))
        {
            return ReadPdf(file);
        }

        if (file is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return RouterError.Invalid("It is a ZIP or Office file. Save it as text or PDF.");
        }

        var isUnicode = SavedText.Decode(file).TryGet(out var unicode, out _);
        var text = unicode ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(file);
        var sample = text[..Math.Min(text.Length, SampleLength)];
        if (LooksBinary(sample))
        {
            return RouterError.Invalid("It is neither text nor a PDF.");
        }

        if (!isUnicode && !LooksWestern(sample))
        {
            return RouterError.Invalid("Its encoding is neither Unicode nor Windows-1252. Save it as UTF-8.");
        }

        return ("text", text);
    }

    private static bool LooksBinary(string sample) =>
        sample.Contains('\0') || sample.Count(c => c < ' ' && !char.IsWhiteSpace(c)) > sample.Length / 50;

    // Western text is mostly plain letters. Anything else is a code page that would only be guessed wrong.
    private static bool LooksWestern(string sample) => sample.Count(c => !char.IsAscii(c)) <= sample.Length * 0.3;

    private static Result<(string Type, string Text)> ReadPdf(byte[] file)
    {
        try
        {
            using var pdf = PdfDocument.Open(file);
            var text = new StringBuilder();
            bool IsTooLong() => pdf.NumberOfPages > MaxPages || text.Length > DocumentLoader.MaxBytes;
            for (var page = 1; page <= pdf.NumberOfPages && !IsTooLong(); page++)
            {
                text.Append(ContentOrderTextExtractor.GetText(pdf.GetPage(page))).Append("\n\n");
            }

            if (IsTooLong())
            {
                return RouterError.Invalid($"The PDF has over {MaxPages} pages, or too much text.");
            }

            var found = text.ToString().Trim();
            return found.Length > 0 ? ("pdf", found) : RouterError.Invalid("The PDF holds no text. It may be a scan.");
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // PdfPig reports a damaged file with many kinds of exception.
            return RouterError.Invalid(e is PdfDocumentEncryptedException ? "The PDF needs a password." : "The PDF is damaged.");
        }
    }
}
