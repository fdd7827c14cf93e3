using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;
using ModelContextProtocol;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;

namespace FunctionsRouter.Core.Agents;

/// <param name="Name">What the model calls it.</param>
/// <param name="Source">Its entry in the configuration.</param>
/// <param name="RemoteName">What its MCP server calls it.</param>
internal sealed record OfferedTool(string Name, string Source, string? RemoteName, string Description, JsonElement Parameters);

internal sealed record ToolResult(string Text, bool IsError);

/// <summary>Reaches the tools that the admin configured. A tool's failure is a result, which the model gets to read.</summary>
internal sealed class ToolBox(IConfiguration settings, TimeProvider time) : IDisposable
{
    public const string Separator = "__";

    private const string IdempotencyHeader = "Idempotency-Key";
    private const int MaxResultLength = 100_000;
    private const int MaxToolsOfServer = 100;

    private static readonly JsonElement NoParameters = JsonElement.Parse("""{"type": "object", "properties": {}}""");

    private readonly HttpClient _http = new(ProviderTransport.CreateHandler()) { Timeout = Timeout.InfiniteTimeSpan };

    public async Task<Result<List<OfferedTool>>> ListAsync(string name, ToolConfig tool)
    {
        List<OfferedTool> offered = [new(name, name, null, tool.Description ?? name, tool.Parameters ?? NoParameters)];
        var result =
            tool.Kind == ToolKind.Http
                ? null
                : await TryAsync(
                    tool,
                    async cancellation =>
                    {
                        await using var client = await ConnectAsync(tool, null, cancellation);
                        var listed = await client.ListToolsAsync(cancellationToken: cancellation);
                        offered =
                        [
                            .. listed
                                .Take(MaxToolsOfServer)
                                .Select(remote => new OfferedTool(
                                    NameFor(name, remote.Name),
                                    name,
                                    remote.Name,
                                    remote.Description,
                                    remote.JsonSchema
                                )),
                        ];
                        return new("", IsError: false);
                    }
                );
        return result is { IsError: true }
            ? new RouterError(ErrorCode.ToolUnavailable, $"The MCP server '{name}' did not list its tools. {result.Text}")
            : offered;
    }

    /// <param name="idempotencyKey">The same when an activity repeats, so that the tool can avoid acting twice.</param>
    public Task<ToolResult> CallAsync(ToolConfig tool, string? remoteName, JsonElement arguments, string idempotencyKey) =>
        TryAsync(
            tool,
            async cancellation =>
            {
                if (tool.Kind == ToolKind.Mcp)
                {
                    await using var client = await ConnectAsync(tool, idempotencyKey, cancellation);
                    var call = new CallToolRequestParams
                    {
                        Name = remoteName ?? "",
                        Arguments = arguments.Deserialize<Dictionary<string, JsonElement>>(),
                        Meta = new() { ["idempotency_key"] = idempotencyKey },
                    };
                    var result = await client.CallToolAsync(call, cancellation);
                    var text = string.Join(
                        '\n',
                        result.Content.Select(block => block is TextContentBlock words ? words.Text : $"[{block.Type} left out]")
                    );
                    return new(text.Length > 0 ? text : $"{result.StructuredContent}", result.IsError == true);
                }

                using var request = new HttpRequestMessage(HttpMethod.Post, tool.Url)
                {
                    Content = new StringContent(arguments.GetRawText(), Encoding.UTF8, "application/json"),
                };
                HeadersFor(tool, idempotencyKey)
                    .ToList()
                    .ForEach(header => request.Headers.TryAddWithoutValidation(header.Key, header.Value));
                using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
                using var body = await PooledBuffer.ReadAsync(
                    await response.Content.ReadAsStreamAsync(cancellation),
                    4 * MaxResultLength,
                    cancellation
                );
                return new(
                    $"{(response.IsSuccessStatusCode ? "" : $"HTTP {(int)response.StatusCode}: ")}{Encoding.UTF8.GetString(body.Bytes)}",
                    !response.IsSuccessStatusCode
                );
            }
        );

    public void Dispose() => _http.Dispose();

    private async Task<ToolResult> TryAsync(ToolConfig tool, Func<CancellationToken, Task<ToolResult>> call)
    {
        using var watchdog = new Watchdog(time, CancellationToken.None);
        watchdog.Expect("answer", TimeSpan.FromMilliseconds(tool.TimeoutMs));
        ToolResult result;
        try
        {
            result = await call(watchdog.Token);
        }
        catch (Exception e)
            when (e
                    is HttpRequestException
                        or IOException
                        or OperationCanceledException
                        or TimeoutException
                        or McpException
                        or JsonException
                        or InvalidOperationException
            )
        {
            result = new(watchdog.Expiry ?? e.Message, IsError: true);
        }

        var text = KeyOf(tool) is { } key ? result.Text.Replace(key, "[redacted]", StringComparison.Ordinal) : result.Text;
        return result with
        {
            Text =
                text.Length <= MaxResultLength
                    ? text
                    : $"{text[..Documents.Passages.StartLength(text, MaxResultLength)]}\n[The rest is left out.]",
        };
    }

    // A connection for each call, since the next activity may run on another instance.
    private Task<McpClient> ConnectAsync(ToolConfig tool, string? idempotencyKey, CancellationToken cancellation) =>
        McpClient.CreateAsync(
            new HttpClientTransport(new() { Endpoint = new(tool.Url), AdditionalHeaders = HeadersFor(tool, idempotencyKey) }, _http),
            cancellationToken: cancellation
        );

    private Dictionary<string, string> HeadersFor(ToolConfig tool, string? idempotencyKey) =>
        new Dictionary<string, string?>
        {
            [IdempotencyHeader] = idempotencyKey,
            ["Authorization"] = KeyOf(tool) is { } key ? $"Bearer {key}" : null,
        }
            .Where(header => header.Value is not null)
            .ToDictionary(header => header.Key, header => header.Value!);

    private string? KeyOf(ToolConfig tool) => tool.ApiKeyEnv is { } name && settings[name]?.Trim() is { Length: > 0 } key ? key : null;

    // Providers take up to 64 letters, digits, _ and -.
    private static string NameFor(string server, string remote) =>
        remote.Length <= 32 && remote.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
            ? $"{server}{Separator}{remote}"
            : $"{server}{Separator}{string.Concat(remote.Where(char.IsAsciiLetterOrDigit).Take(24))}_{Digest.Of(remote, 6)}";
}
