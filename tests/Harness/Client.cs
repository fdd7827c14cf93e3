using System.Net.Http.Headers;
using System.Text;

namespace FunctionsRouter.Tests.Support;

internal sealed record HttpAnswer(int Status, HttpResponseHeaders Headers, string Text)
{
    public JsonElement Json { get; } = JsonText.ParseOrNothing(Text);

    public string this[string path] => Json.At(path).ToString();

    /// <summary>The data of each event of a stream, without [DONE].</summary>
    public List<JsonElement> Events =>
        [
            .. Text.Split("\n\n")
                .Select(item => item[(item.IndexOf('\n') + 1)..])
                .Where(item => item.StartsWith("data: {", StringComparison.Ordinal))
                .Select(item => JsonElement.Parse(item[6..], new() { MaxDepth = 2 * JsonText.MaxDepth })),
        ];

    public string Streamed => string.Concat(Events.Select(item => item.At("choices.0.delta.content").Text()));

    public bool IsDone => Text.EndsWith("data: [DONE]\n\n", StringComparison.Ordinal);

    /// <summary>As "a:transient b:success", from a result, an error or a stream.</summary>
    public string Attempts =>
        string.Join(
            ' ',
            (Json.Exists() ? [Json] : Events)
                .Select(json => json.Get("router").Or(json.Get("error")).Or(json.Get("result")).Or(json).Get("attempts"))
                .LastOrDefault(list => list.Exists())
                .Items()
                .Select(attempt => $"{attempt.Get("model")}:{attempt.Get("outcome")}")
        );

    public string? Header(string name) => Headers.TryGetValues(name, out var values) ? string.Join(", ", values) : null;

    public HttpAnswer Expect(int status, string? code = null) =>
        Status == status && (code is null || this["error.code"] == code)
            ? this
            : throw new InvalidOperationException($"Expected {status} {code}, and got {Status}: {Spelling.Shorten(Text, 2000)}");
}

/// <summary>Calls a router with one key. A body is single-quoted JSON, raw bytes, or an object to serialize.</summary>
internal sealed record Client(string Url, string? Key, params (string Name, string Value)[] Headers)
{
    public static readonly HttpClient Http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        Timeout = TimeSpan.FromMinutes(2),
    };

    public Client With(string name, string value) => this with { Headers = [.. Headers, (name, value)] };

    public Task<HttpAnswer> GetAsync(string path) => SendAsync("GET", path);

    public Task<HttpAnswer> PostAsync(string path, object? body = null, CancellationToken cancellation = default) =>
        SendAsync("POST", path, body, cancellation);

    /// <param name="more">Further fields of the body.</param>
    public Task<HttpAnswer> RouteAsync(string more = "", string query = "hello", CancellationToken cancellation = default) =>
        PostAsync("/v1/route", Body(more, query), cancellation);

    public Task<HttpAnswer> ExplainAsync(string query, string more = "") => PostAsync("/v1/route/explain", Body(more, query));

    public Task<HttpAnswer> ChatAsync(string more = "", CancellationToken cancellation = default) =>
        PostAsync(
            "/v1/chat/completions",
            $"{{'model': 'auto', 'messages': [{{'role': 'user', 'content': 'hello'}}]{(more.Length > 0 ? ", " : "")}{more}}}",
            cancellation
        );

    public Task<HttpAnswer> StreamAsync(string options = "", string more = "") =>
        ChatAsync($"'stream': true, 'router': {{{options}}}{(more.Length > 0 ? ", " : "")}{more}");

    public async Task<Client> NewKeyAsync(string spec = "{}") =>
        this with
        {
            Key = (await PostAsync("/v1/admin/keys", spec)).Expect(201)["key"],
        };

    public async Task<string> SubmitAsync(object body) => (await PostAsync("/v1/runs", body)).Expect(202)["id"];

    public Task<HttpAnswer> RunWhenAsync(string id, Func<HttpAnswer, bool> holds) =>
        Eventually.GetAsync(() => GetAsync($"/v1/runs/{id}"), holds);

    public Task<HttpAnswer> FinishedAsync(string id) => RunWhenAsync(id, run => run["status"] is "completed" or "failed" or "cancelled");

    /// <summary>A background response, once it has an outcome.</summary>
    public Task<HttpAnswer> SettledAsync(string id) =>
        Eventually.GetAsync(() => GetAsync($"/v1/responses/{id}"), response => response["status"] is not ("queued" or "in_progress"));

    public async Task<HttpAnswer> RunAsync(object body) => await FinishedAsync(await SubmitAsync(body));

    public async Task<HttpAnswer> SendAsync(string method, string path, object? body = null, CancellationToken cancellation = default)
    {
        using var request = Request(method, path, body);
        using var response = await Http.SendAsync(request, cancellation);
        return new((int)response.StatusCode, response.Headers, await response.Content.ReadAsStringAsync(cancellation));
    }

    public HttpRequestMessage Request(string method, string path, object? body)
    {
        var request = new HttpRequestMessage(new(method), Url + path)
        {
            Content = body switch
            {
                null => null,
                HttpContent content => content,
                byte[] bytes => new ByteArrayContent(bytes),
                _ => new StringContent(
                    body is string json ? TestJson.Quoted(json) : RouterJson.Serialize(body),
                    Encoding.UTF8,
                    "application/json"
                ),
            },
        };
        foreach (var (name, value) in Key is null ? Headers : [("Authorization", $"Bearer {Key}"), .. Headers])
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return request;
    }

    public static JsonObject Body(string more, string query)
    {
        var body = TestJson.Parse($"{{{more}}}").Editable();
        body["query"] = query;
        return body;
    }
}
