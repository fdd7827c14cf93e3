using System.Text;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>A message without the blocks that agents and editors put around what a person asked.</summary>
internal static partial class CallerWords
{
    /// <summary>The most characters that are searched for such blocks.</summary>
    private const int Searched = 200_000;

    private const string TaskTags = "task|user_query|user_message|userRequest";

    private const string BoilerplateTags =
        "system[-_]reminder|environment_details|environment_context|user_instructions|user_info|additional_data|project_layout"
        + "|workspace_info|environment_info|editorContext|reminderInstructions|ide_opened_file|ide_selection|local-command-stdout"
        + "|tool_results?|tool_response|tool_output|function_results?|observation";

    /// <param name="length">About how many characters to keep.</param>
    public static string Of(Message message, int length)
    {
        var usual = Excerpt.Of(message, length);
        if (Relayed().IsMatch(usual))
        {
            return "";
        }

        // Agents put their blocks first or last, so the middle of any other long message need not be decoded.
        return AnyTag().IsMatch(usual) ? Excerpt.Of(WithoutBlocks(Excerpt.Of(message, Searched)), length) : usual;
    }

    private static string WithoutBlocks(string text)
    {
        var (kept, at) = (new StringBuilder(), 0);
        while (Opening().Match(text, at) is { Success: true } opening)
        {
            var (closing, start) = ($"</{opening.Groups["name"].Value}>", opening.Index + opening.Length);
            var end = text.IndexOf(closing, start, StringComparison.Ordinal);
            if (end < 0)
            {
                break;
            }

            kept.Append(text, at, opening.Index - at);
            if (opening.Groups["task"].Success)
            {
                kept.Append(text, start, end - start).Append('\n');
            }

            at = end + closing.Length;
        }

        return kept.Append(text, at, text.Length - at).ToString().Trim();
    }

    [GeneratedRegex($@"<(?<name>(?<task>{TaskTags})|{BoilerplateTags})(?: [^<>]{{0,200}})?>")]
    private static partial Regex Opening();

    [GeneratedRegex($@"</?(?:{TaskTags}|{BoilerplateTags})[ >]")]
    private static partial Regex AnyTag();

    // Agents that do not use tool calls send a tool's result, or a project's standing instructions, as a message of the user.
    [GeneratedRegex(@"\A(?:\[\w+(?: for [^\n]{1,300})?\] Result:|Observation:|Tool (?:result|output):|# AGENTS\.md instructions)")]
    private static partial Regex Relayed();
}
