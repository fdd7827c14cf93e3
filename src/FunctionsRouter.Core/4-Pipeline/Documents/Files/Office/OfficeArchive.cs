using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Documents;

/// <summary>Checks an Office file's ZIP archive before anything is parsed, and tells which program's file it is.</summary>
internal static partial class OfficeArchive
{
    public const int MaxUnpacked = 100 << 20;

    private const int MaxParts = 10_000;
    private const int MaxIndexBytes = 16 << 20;
    private const string ContentTypes = "[Content_Types].xml";

    public static UnreadableFileException TooLarge => new($"It unpacks to over {MaxUnpacked >> 20} MB, which is the limit.");

    public static bool IsZip(byte[] file) => file is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>Office keeps its old formats and its encrypted files in the same container, which is no ZIP.</summary>
    public static string? WhyNotZip(ReadOnlySpan<byte> file) =>
        file is not [0xD0, 0xCF, 0x11, 0xE0, ..] ? null
        : file.IndexOf(Encoding.Unicode.GetBytes("EncryptedPackage")) >= 0 ? "The Office file is encrypted. Save it without a password."
        : "It is in an old binary Office format, such as doc, xls or ppt. Save it as docx, xlsx or pptx.";

    /// <summary>Gives docx, xlsx or pptx.</summary>
    public static string Check(byte[] file, CancellationToken cancellation)
    {
        // Counted in the bytes, since opening the archive makes an object of each entry.
        if (file.AsSpan().Count("PK\u0001\u0002"u8) > MaxParts)
        {
            throw new UnreadableFileException($"The ZIP archive has over {MaxParts} parts, which is the limit.");
        }

        using var zip = new ZipArchive(new MemoryStream(file, writable: false));
        if (zip.Entries.Any(entry => entry.IsEncrypted))
        {
            throw new UnreadableFileException("The ZIP archive is encrypted. Send the files in it, without a password.");
        }

        var types = zip.Entries.FirstOrDefault(entry => IsNamed(entry, ContentTypes)) ?? throw NotOffice(zip);

        // .NET unpacks no more than the directory states. If that is too little, the checksum fails.
        if (zip.Entries.Sum(SizeOf) > MaxUnpacked)
        {
            throw TooLarge;
        }

        if (zip.Entries.Where(entry => entry == types || IsNamed(entry, ".rels")).Sum(SizeOf) > MaxIndexBytes)
        {
            throw new UnreadableFileException($"Its lists of parts and links unpack to over {MaxIndexBytes >> 20} MB, which is the limit.");
        }

        var buffer = new byte[1 << 16];
        foreach (var entry in zip.Entries)
        {
            Verify(entry, buffer, cancellation);
        }

        using var reader = new StreamReader(types.Open());
        return MainPart().Match(reader.ReadToEnd()).Groups[1].Value switch
        {
            "word" => "docx",
            "spreadsheet" or "excel" => "xlsx",
            "presentation" or "powerpoint" => "pptx",
            _ => throw NotOffice(zip),
        };
    }

    private static double SizeOf(ZipArchiveEntry entry) => Math.Max((ulong)entry.Length, (ulong)entry.CompressedLength);

    private static bool IsNamed(ZipArchiveEntry entry, string end) => entry.FullName.EndsWith(end, StringComparison.OrdinalIgnoreCase);

    private static void Verify(ZipArchiveEntry entry, byte[] buffer, CancellationToken cancellation)
    {
        using var content = entry.Open();
        var count = content.Read(buffer);

        // A part can have any name. Pictures are never read, so damage to one does not matter.
        var mayBeXml =
            buffer.AsSpan(0, count) is [(byte)'<' or (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n', ..] or [0xEF, 0xBB, ..];
        if (!mayBeXml && !IsNamed(entry, ".xml") && !IsNamed(entry, ".rels"))
        {
            return;
        }

        var (checksum, tags) = (new Crc32(), new TagLimit());
        for (; count > 0; count = content.Read(buffer))
        {
            cancellation.ThrowIfCancellationRequested();
            checksum.Append(buffer.AsSpan(0, count));
            tags.Check(buffer.AsSpan(0, count));
        }

        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new UnreadableFileException(
                "The Office file is damaged: a part does not unpack to the size and checksum that it states."
            );
        }
    }

    private static UnreadableFileException NotOffice(ZipArchive zip) =>
        new(
            zip.GetEntry("xl/workbook.bin") is not null ? "It is a binary Excel workbook (xlsb). Save it as xlsx."
            : zip.GetEntry("mimetype") is not null && zip.GetEntry("content.xml") is not null
                ? "It is an OpenDocument file. Save it as docx, xlsx, pptx or PDF."
            : "It is a ZIP archive, and not a Word, Excel or PowerPoint file. Send the files in it."
        );

    [GeneratedRegex(
        @"application/vnd\.(?:openxmlformats-officedocument\.|ms-)(word|spreadsheet|excel|presentation|powerpoint)[\w.]{1,60}\.main\+xml"
    )]
    private static partial Regex MainPart();
}
