using System.CommandLine;

namespace FunctionsRouter.Cli;

internal static class Terminal
{
    /// <summary>An error becomes a message and the exit code 1, as does a file that cannot be read or written.</summary>
    public static Command Does(this Command command, Func<ParseResult, Task<RouterError?>> action)
    {
        command.SetAction((parsed, _) => RunAsync(action, parsed));
        return command;
    }

    /// <summary>Names the file, and gives each of its faults a line.</summary>
    public static RouterError In(this RouterError error, string file) =>
        new(
            error.Code,
            error.Faults is { } faults
                ? $"{file} has {faults.Count} {(faults.Count == 1 ? "fault" : "faults")}:\n  {string.Join("\n  ", faults)}"
                : $"{file}: {error.Message}"
        );

    /// <summary>Text from a model or a file cannot send commands to the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Where(c => !char.IsControl(c) || c is '\n' or '\t'));

    public static void PrintTable(IEnumerable<string[]> rows, int leftAligned = 1)
    {
        var all = rows.ToList();
        var widths = Enumerable.Range(0, all[0].Length).Select(column => all.Max(row => row[column].Length)).ToList();
        string Pad(string cell, int column) => column < leftAligned ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
        foreach (var row in all)
        {
            var line = string.Join("  ", row.Select(Pad)).TrimEnd();
            Console.WriteLine(Printable($"  {line}"));
        }
    }

    private static async Task<int> RunAsync(Func<ParseResult, Task<RouterError?>> action, ParseResult parsed)
    {
        RouterError? error;
        try
        {
            error = await action(parsed);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            error = RouterError.Invalid(e.Message);
        }

        if (error is null)
        {
            return 0;
        }

        await Console.Error.WriteLineAsync(Printable(error.Message));
        return 1;
    }
}
