using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Accounting;

/// <summary>A spend report for spreadsheets: UTF-8 with a byte order mark, in which text stays text.</summary>
internal static partial class SpendCsv
{
    private const string Formula = @"[\t\r\n']|[\s\p{C}]*[=+\-@＝＋－＠]";
    private const string Constant = @"true|false|#[a-z/0]+[!?]|#n/a";
    private const string Figure = @"(?>[(\p{Sc}.,\s]*)\d(?>[\d\s.,/:\-]*)(?:e[+-]?\d+|[ap]m|t[\d:.]+z?)?(?>[)%\p{Sc}\s]*)";
    private const string NamedMonth =
        @"(?:\d{1,4}[\s./\-]*)?(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)(?>[\d\s.,/\-]*)";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n ");

    private static readonly (SpendGroup? Group, string Name, Func<SpendLine, string> Cell)[] Columns =
    [
        (SpendGroup.User, "user", line => Text(line.User)),
        (SpendGroup.Key, "key", line => Text(line.Key)),
        (SpendGroup.Key, "key_name", line => Text(line.KeyName)),
        (SpendGroup.Model, "model", line => Text(line.Model)),
        (SpendGroup.Day, "day", line => $"{line.Day:yyyy-MM-dd}"),
        (null, "requests", line => $"{line.Requests}"),
        (null, "input_tokens", line => $"{line.InputTokens}"),
        (null, "output_tokens", line => $"{line.OutputTokens}"),
        (null, "cost_usd", line => $"{line.CostUsd:0.############}"),
    ];

    public static byte[] Write(SpendQuery query, IEnumerable<SpendLine> lines)
    {
        var columns = Array.FindAll(Columns, column => column.Group is not { } group || query.Groups(group));
        var csv = new StringBuilder("\uFEFF").AppendJoin(',', columns.Select(column => column.Name)).Append("\r\n");
        foreach (var line in lines)
        {
            csv.AppendJoin(',', columns.Select(column => column.Cell(line))).Append("\r\n");
        }

        return Encoding.UTF8.GetBytes(csv.ToString());
    }

    // Quotes alone do not stop a spreadsheet from reading a formula or a number. A leading apostrophe does.
    private static string Text(string? text)
    {
        var cell = text is not null && !ShownAsWritten().IsMatch(text) && Misread().IsMatch(text) ? $"'{text}" : text ?? "";
        return cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }

    /// <summary>A short whole number, or a word such as the name April.</summary>
    [GeneratedRegex(@"^(?:0|[1-9][0-9]{0,10}|(?!true|false)[a-z]+)\z", RegexOptions.IgnoreCase)]
    private static partial Regex ShownAsWritten();

    /// <summary>A formula, with ASCII or full-width signs, or what a spreadsheet would turn into a value.</summary>
    [GeneratedRegex($@"^(?:{Formula}|(?>\s*)(?:{Constant}|{Figure}|{NamedMonth})\s*\z)", RegexOptions.IgnoreCase)]
    private static partial Regex Misread();
}
