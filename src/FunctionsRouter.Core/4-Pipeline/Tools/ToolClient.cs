using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Timing;
using Microsoft.Extensions.Configuration;
using ModelContextProtocol;
using ModelContextProtocol.Client;
using ModelContextProtocol.Protocol;

namespace FunctionsRouter.Core.Tools;

/// <summary>Reaches the tools that the admin configured. A tool's failure is a result, which the model gets to read.</summary>
internal sealed class ToolClient(IConfiguration settings, TimeProvider time) : IDisposable
{
    private const string IdempotencyHeader = "Idempotency-Key";
    private const int MaxResultLength = 100_000;
    private const int MaxResultBytes = 4 * MaxResultLength;
    private const int MaxToolsOfServer = 100;

    private static readonly JsonElement NoParameters = JsonElement.Parse("""{"type": "object", "properties": {}}""");

    private readonly HttpClient _http = new(ProviderTransport.CreateHandler()) { Timeout = Timeout.InfiniteTimeSpan };
    private volatile bool _isDisposed;

    public async Task<Result<List<OfferedTool>>> ListAsync(string name, ToolConfig tool)
    {
        if (tool.Kind == ToolKind.Http)
        {
            return new List<OfferedTool> { new(name, name, null, tool.Description ?? name, tool.Parameters ?? NoParameters) };
        }

        var offered = new List<OfferedTool>();
        async Task<ToolResult> ListServerAsync(CancellationToken cancellation)
        {
            await using var client = await ConnectAsync(tool, null, cancellation);
            var listed = await client.ListToolsAsync(cancellationToken: cancellation);
            foreach (var remote in listed.Take(MaxToolsOfServer))
            {
                offered.Add(new(NameFor(name, remote.Name), name, remote.Name, remote.Description, remote.JsonSchema));
            }

            return new("", IsError: false);
        }

        var result = await TryAsync(tool, context: null, ListServerAsync);
        return result.IsError
            ? new RouterError(ErrorCode.ToolUnavailable, $"The MCP server '{name}' did not list its tools. {result.Text}")
            : offered;
    }

    /// <param name="idempotencyKey">The same when an activity repeats, so that the tool can avoid acting twice.</param>
    public Task<ToolResult> CallAsync(
        ToolConfig tool,
        string? remoteName,
        JsonElement arguments,
        string idempotencyKey,
        RequestContext context
    ) =>
        tool.Kind == ToolKind.Mcp
            ? TryAsync(
                tool,
                context,
                cancellation => CallMcpAsync(tool, remoteName, arguments, idempotencyKey, context.Scope.Run, cancellation)
            )
            : TryAsync(tool, context, cancellation => CallHttpAsync(tool, arguments, idempotencyKey, cancellation));

    public void Dispose()
    {
        _isDisposed = true;
        _http.Dispose();
    }

    private async Task<ToolResult> CallMcpAsync(
        ToolConfig tool,
        string? remoteName,
        JsonElement arguments,
        string idempotencyKey,
        IRunState? run,
        CancellationToken cancellation
    )
    {
        await using var client = await ConnectAsync(tool, idempotencyKey, cancellation);

        // A server that starts on demand can take longer to connect than a cancellation takes to be answered.
        if (run is not null && await run.IsCancelledAsync())
        {
            return new("The run was cancelled.", IsError: true);
        }

        var call = new CallToolRequestParams
        {
            Name = remoteName ?? "",
            Arguments = arguments.Deserialize<Dictionary<string, JsonElement>>(),
            Meta = new() { ["idempotency_key"] = idempotencyKey },
        };
        var result = await client.CallToolAsync(call, cancellation);
        var blocks = result.Content.Select(block => block is TextContentBlock words ? words.Text : $"[{block.Type} left out]");
        var text = string.Join('\n', blocks);
        return new(text.Length > 0 ? text : $"{result.StructuredContent}", result.IsError == true);
    }

    private async Task<ToolResult> CallHttpAsync(
        ToolConfig tool,
        JsonElement arguments,
        string idempotencyKey,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, tool.Url)
        {
            Content = new StringContent(arguments.GetRawText(), Encoding.UTF8, "application/json"),
        };
        foreach (var (name, value) in HeadersFor(tool, idempotencyKey))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        using var body = await PooledBuffer.ReadAsync(await response.Content.ReadAsStreamAsync(cancellation), MaxResultBytes, cancellation);
        var text = Encoding.UTF8.GetString(body.Bytes);
        return response.IsSuccessStatusCode ? new(text, IsError: false) : new($"HTTP {(int)response.StatusCode}: {text}", IsError: true);
    }

    private async Task<ToolResult> TryAsync(ToolConfig tool, RequestContext? context, Func<CancellationToken, Task<ToolResult>> call)
    {
        if (tool.ApiKeyEnv is { } setting && SecretSettings.IsUnresolved(settings, setting))
        {
            return new(SecretSettings.WhyMissing(settings, setting), IsError: true);
        }

        using var watchdog = new Watchdog(time, CancellationToken.None);
        watchdog.Expect("answer", TimeSpan.FromMilliseconds(tool.TimeoutMs));
        ToolResult result;
        try
        {
            result = await call(watchdog.Token);
        }
        // A call that a shutdown cut short has no result. Its activity fails, and is run again.
        catch (Exception e) when (IsToolFailure(e) && !_isDisposed)
        {
            result = new(watchdog.Expiry ?? e.Message, IsError: true);
        }

        var text = KeyOf(tool) is { } key ? result.Text.Replace(key, "[redacted]", StringComparison.Ordinal) : result.Text;
        return result with { Text = Shorten(text, context) };
    }

    private static bool IsToolFailure(Exception e) =>
        e is HttpRequestException or IOException or OperationCanceledException or TimeoutException
        || e is McpException or JsonException or InvalidOperationException;

    // The cut goes before a private value and not through it, since the gate finds only whole ones.
    private static string Shorten(string text, RequestContext? context)
    {
        if (text.Length <= MaxResultLength)
        {
            return text;
        }

        var end = Passages.StartLength(text, MaxResultLength);
        return $"{text[..(context?.StartOfValue(text, end) ?? end)]}\n[The rest is left out.]";
    }

    // A connection for each call, since the next activity may run on another instance.
    private Task<McpClient> ConnectAsync(ToolConfig tool, string? idempotencyKey, CancellationToken cancellation) =>
        McpClient.CreateAsync(
            new HttpClientTransport(new() { Endpoint = new(tool.Url), AdditionalHeaders = HeadersFor(tool, idempotencyKey) }, _http),
            cancellationToken: cancellation
        );

    private Dictionary<string, string> HeadersFor(ToolConfig tool, string? idempotencyKey)
    {
        var headers = new Dictionary<string, string>();
        if (idempotencyKey is not null)
        {
            headers[IdempotencyHeader] = idempotencyKey;
        }

        if (KeyOf(tool) is { } key)
        {
            headers["Authorization"] = $"Bearer {key}";
        }

        return headers;
    }

    private string? KeyOf(ToolConfig tool) => SecretSettings.Read(settings, tool.ApiKeyEnv);

    // Providers take up to 64 letters, digits, _ and -.
    private static string NameFor(string server, string remote) =>
        remote.Length <= 32 && remote.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
            ? $"{server}{ToolConfig.Separator}{remote}"
            : $"{server}{ToolConfig.Separator}{string.Concat(remote.Where(char.IsAsciiLetterOrDigit).Take(24))}_{Digest.Of(remote, 6)}";
}
