namespace FunctionsRouter.Tests.Gate;

/// <summary>One way in which a provider comes to be called: a row of the matrix.</summary>
/// <param name="Body">With OPTIONS where the router's options go.</param>
internal sealed record RequestPath(string Route, string Body)
{
    private const string Chat = "'model': 'auto', 'messages': [{'role': 'user', 'content': 'hello'}], 'router': {OPTIONS}";
    private const string Input = "'model': 'auto', 'input': 'hello', 'router': {OPTIONS}";
    private const string OverResponses = "'kind': 'openai', 'base_url': 'URL/v1', 'rules': {'responses_only': true}";
    private const string Plain = "'query': 'hello', 'router': {OPTIONS}";
    private const string Question = "'query': 'hello there, all of you', 'router': {OPTIONS}";
    private static readonly string Long =
        $"'query': '{string.Join(' ', Enumerable.Range(0, 1500).Select(i => $"word{i}."))}', 'on_overflow': 'mapreduce', 'router': {{OPTIONS}}";

    private static readonly string Explored = Long.Replace("mapreduce", "recursive");
    private const string Split =
        $"'split_schema': true, 'response_format': {{'type': 'object', 'properties': {{'a': {{}}, 'b': {{}}, 'c': {{}}, 'd': {{}}}}}}, {Plain}";

    public static readonly Dictionary<string, RequestPath> All = new()
    {
        ["inline"] = new("/v1/route", Plain),
        ["chat"] = new("/v1/chat/completions", Chat),
        ["stream"] = new("/v1/chat/completions", $"{Chat}, 'stream': true"),
        ["messages"] = new("/v1/messages", $"{Chat}, 'max_tokens': 50"),
        ["messages stream"] = new("/v1/messages", $"{Chat}, 'max_tokens': 50, 'stream': true"),
        ["messages to Claude"] = new("/v1/messages", $"{Chat}, 'max_tokens': 50")
        {
            Provider = "'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'",
        },
        ["chat over Responses"] = new("/v1/chat/completions", Chat) { Provider = OverResponses },
        ["response passed through"] = new("/v1/responses", $"{Input}, 'stream': true") { Provider = OverResponses },
        ["azure"] = new("/openai/deployments/auto/chat/completions?api-version=2024-10-21", Chat),
        ["response"] = new("/v1/responses", Input),
        ["streamed response"] = new("/v1/responses", $"{Input}, 'stream': true"),
        ["background response"] = new("/v1/responses", $"{Input}, 'background': true") { FirstStep = "main" },
        ["compaction"] = new("/v1/responses/compact", Input),
        ["reduction step"] = new("/v1/route", Long) { Marker = "You get part" },
        ["exploration"] = new("/v1/route", Explored) { Marker = "There is no tool" },
        ["rewriting"] = new("/v1/route", $"'rewrite_query': {{}}, {Plain}") { Marker = "Rewrite the user" },
        ["part of a schema"] = new("/v1/route", Split),
        ["classifier call"] = new("/v1/route", Plain) { Marker = "Classify the user", Classifies = true },
        ["explain"] = new("/v1/route/explain", Plain) { Marker = "Classify the user", Classifies = true },
        ["similar question"] = new("/v1/route", Question) { Embeds = true },
        ["similar question of a run"] = new("/v1/runs", Question) { Embeds = true, FirstStep = "main" },
        ["cache renewal"] = new("/v1/route", Plain) { Renews = true },
        ["judge"] = new("/v1/route", $"'evaluator': {{'model': 'auto'}}, {Plain}") { Marker = "Judge whether", IsOptional = true },
        ["named route"] = new("/v1/route", $"'model': 'any', {Plain}"),
        ["pool"] = new("/v1/route", $"'model': 'both', {Plain}") { Pool = "both" },
        ["embeddings"] = new("/v1/embeddings", "'input': 'hello there, all of you', 'router': {OPTIONS}"),
        ["images"] = new("/v1/images/generations", "'prompt': 'hello', 'router': {OPTIONS}"),
        ["run"] = new("/v1/runs", Plain) { FirstStep = "main" },
        ["hand-off"] = new("/v1/route", Plain) { FirstStep = "main", Prefer = "respond-async, wait=0" },

        // The item has options of its own, which must not loosen the batch's.
        ["batch item"] = new(
            "/v1/runs",
            "'kind': 'batch', 'router': {OPTIONS}, 'items': [{'query': 'hello', 'router': {'local_only': false, 'max_cost_usd': 1e6, 'timeout_ms': 9000000, 'cache': {'mode': 'off'}}}]"
        )
        {
            FirstStep = "item0",
            Requests = 2,
        },
        ["judge of a run"] = new("/v1/runs", $"'evaluator': {{'model': 'auto'}}, {Plain}")
        {
            FirstStep = "main",
            Marker = "Judge whether",
            IsOptional = true,
        },
        ["agent turn"] = new("/v1/runs", $"'kind': 'agent', {Plain}")
        {
            FirstStep = "turn0",
            Marker = "Noted.",
            Requests = 2,
        },
        ["agent check"] = new("/v1/runs", $"'kind': 'agent', 'agent': {{'evaluator': {{'model': 'auto'}}}}, {Plain}")
        {
            FirstStep = "turn0",
            Marker = "Judge whether",
            Requests = 3,
        },
        ["rewriting in a run"] = new("/v1/runs", $"'rewrite_query': {{}}, {Plain}") { FirstStep = "main", Marker = "Rewrite the user" },
        ["part of a schema in a run"] = new("/v1/runs", Split) { FirstStep = "main" },
        ["exploration in a run"] = new("/v1/runs", Explored) { FirstStep = "main", Marker = "There is no tool" },
        ["reduction step of a run"] = new("/v1/runs", Long) { FirstStep = "main", Marker = "You get part" },
    };

    /// <summary>Words in the prompt that tell this path's calls from those that lead up to them.</summary>
    public string Marker { get; init; } = "";

    /// <summary>How many of the key's requests a minute it takes to reach such a call.</summary>
    public int Requests { get; init; } = 1;

    /// <summary>Set for a run.</summary>
    public string? FirstStep { get; init; }

    public string Prefer { get; init; } = "";

    /// <summary>The settings of both providers.</summary>
    public string Provider { get; init; } = "'kind': 'openai', 'base_url': 'URL/v1'";

    /// <summary>The pool that both chat models belong to.</summary>
    public string? Pool { get; init; }

    public bool Classifies { get; init; }

    public bool Renews { get; init; }

    /// <summary>Its own call is the embedding for the cache of similar questions.</summary>
    public bool Embeds { get; init; }

    /// <summary>The model sees only the ends of the prompt.</summary>
    public bool Explores => Body.Contains("recursive", StringComparison.Ordinal);

    /// <summary>The request is answered even if this call cannot be made.</summary>
    public bool IsOptional { get; init; }
}
