using System.Text;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads one answer of Anthropic's, whole or event by event.</summary>
internal sealed class AnthropicReader
{
    private readonly List<JsonNode?> _thinkingBlocks = [];
    private readonly StringBuilder _thinking = new();
    private readonly StringBuilder _signature = new();
    private JsonElement _firstUsage;
    private bool _hasOutput;

    public static bool IsThinking(JsonElement block) => block.Get("type").Text() is "thinking" or "redacted_thinking";

    public Reply Read(JsonElement json)
    {
        var index = json.Get("index").Count();
        var delta = json.Get("delta");
        switch (json.Get("type").Text())
        {
            case "message_start":
                _firstUsage = json.Get("message").Get("usage");
                return new() { Usage = ReadUsage(_firstUsage) };
            case "content_block_start":
                return Reply.Of(Start(json.Get("content_block"), index));
            case "content_block_delta":
                return Reply.Of(Continue(delta, index));
            case "content_block_stop":
                EndBlock();
                return Reply.Nothing;
            case "message_delta":
                return Finish(new(), delta.Get("stop_reason").Text(), json.Get("usage"));
            default:
                return json.Get("content").IsArray() ? ReadWhole(json) : Reply.Nothing;
        }
    }

    private Reply ReadWhole(JsonElement message)
    {
        var blocks = new List<Choice>();
        foreach (var block in message.Get("content").Items())
        {
            blocks.Add(Start(block, blocks.Count));
            EndBlock();
        }

        var whole = new Choice
        {
            Text = string.Concat(blocks.Select(block => block.Text)),
            Reasoning = string.Concat(blocks.Select(block => block.Reasoning)),
            ToolCalls = [.. blocks.SelectMany(block => block.ToolCalls)],
        };
        return Finish(whole, message.Get("stop_reason").Text(), message.Get("usage"));
    }

    private Choice Start(JsonElement block, int? index)
    {
        _hasOutput = true;
        if (block.Get("type").Is("redacted_thinking"))
        {
            _thinkingBlocks.Add(block.Node());
        }

        if (!block.Get("type").Is("tool_use"))
        {
            return Continue(block, index);
        }

        var state = _thinkingBlocks.Count == 0 ? null : _thinkingBlocks.ToJsonArray().ToJsonString();
        _thinkingBlocks.Clear();

        // In a stream the input is empty here, and follows in pieces.
        var input = block.Get("input").Fields().MoveNext() ? block.Get("input").GetRawText() : "";
        return new() { ToolCalls = [new(index, block.Get("id").Text(), block.Get("name").Text(), input) { ProviderState = state }] };
    }

    private Choice Continue(JsonElement delta, int? index)
    {
        _thinking.Append(delta.Get("thinking").Text());
        _signature.Append(delta.Get("signature").Text());
        return new()
        {
            Text = delta.Get("text").Text(),
            Reasoning = delta.Get("thinking").Text(),
            ToolCalls = delta.Get("partial_json").Text() is { Length: > 0 } piece ? [new(index, null, null, piece)] : [],
        };
    }

    private void EndBlock()
    {
        if (_signature.Length > 0)
        {
            _thinkingBlocks.Add(
                new JsonObject
                {
                    ["type"] = "thinking",
                    ["thinking"] = _thinking.ToString(),
                    ["signature"] = _signature.ToString(),
                }
            );
        }

        _thinking.Clear();
        _signature.Clear();
    }

    private Reply Finish(Choice choice, string? reason, JsonElement usage)
    {
        if (reason == "model_context_window_exceeded" && !_hasOutput)
        {
            return new()
            {
                Failure = new(Outcome.ContextOverflow, "The prompt left no room for an answer in the context window."),
                Usage = ReadUsage(usage),
            };
        }

        var finish = reason switch
        {
            null => null,
            "max_tokens" or "model_context_window_exceeded" or "pause_turn" => FinishReasons.Length,
            "refusal" => FinishReasons.ContentFilter,
            _ => FinishReasons.Stop,
        };
        return Reply.Of(choice with { FinishReason = finish }, ReadUsage(usage));
    }

    // The last event holds totals, not additions, and older versions leave the input out of it.
    private TokenUsage? ReadUsage(JsonElement usage)
    {
        JsonElement Latest(string name) => usage.Get(name).Or(_firstUsage.Get(name));
        var (read, written) = (Latest("cache_read_input_tokens").Count() ?? 0, Latest("cache_creation_input_tokens").Count() ?? 0);
        if (Latest("input_tokens").Count() is not { } input)
        {
            return null;
        }

        return new(input + read + written, Latest("output_tokens").Count() ?? 0)
        {
            CacheRead = read,
            CacheWrite = written,
            CacheWriteHour = Math.Min(written, Latest("cache_creation").Get("ephemeral_1h_input_tokens").Count() ?? 0),
            Reasoning = Latest("output_tokens_details").Get("thinking_tokens").Count() ?? 0,
            ServiceTier = Latest("service_tier").Text(),
        };
    }
}
