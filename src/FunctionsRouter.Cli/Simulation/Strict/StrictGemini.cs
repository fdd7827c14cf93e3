namespace FunctionsRouter.Cli.Simulation.Strict;

internal sealed class StrictGemini(FakeCall call) : StrictVendor(call)
{
    private bool IsNew => ModelIs("gemini-") && !ModelIs("gemini-1", "gemini-2");

    private bool IsNewest => ModelIs("gemini-3.5-flash-lite", "gemini-3.6", "gemini-3.7", "gemini-flash");

    protected override void Check()
    {
        TakeOnly(Body, "systemInstruction contents tools toolConfig generationConfig safetySettings cachedContent requests");
        Refuse(Body.Get("requests").Items().Count() > 100, "At most 100 requests can be in one batch.");
        var config = Body.Get("generationConfig");
        var thinking = config.Get("thinkingConfig");
        if (IsNew)
        {
            RefuseFields(config, "presencePenalty frequencyPenalty");
        }

        TakeValues(
            thinking,
            "thinkingLevel",
            ModelIs("gemini-2") ? ""
                : ModelIs("gemini-3.1-pro", "gemini-3.7") ? "low medium high"
                : "minimal low medium high"
        );
        Refuse(ModelIs("gemini-2.5-pro") && thinking.Get("thinkingBudget").Count() < 128, "'thinkingBudget' must be at least 128.");
        Refuse(
            ModelIs("gemini-2") && Body.Get("tools").Exists() && config.Get("responseMimeType").Exists(),
            "Function calling cannot be combined with JSON output."
        );
        CheckContents();
    }

    private void CheckContents()
    {
        List<JsonElement> open = [];
        foreach (var turn in Body.Get("contents").Items())
        {
            var parts = turn.Get("parts").Items().ToList();
            var results = parts.Select(part => part.Get("functionResponse")).Where(result => result.Exists()).ToList();
            TakeValues(turn, "role", "user model");
            parts.ForEach(part => TakeOnly(part, "text inlineData fileData functionCall functionResponse thought thoughtSignature"));
            Refuse(parts.Count == 0, "A turn must have parts.");
            Refuse(
                !results.Select(Name).SequenceEqual(open.Select(Name)),
                "The turn after function calls must answer each of them, in order."
            );
            Refuse(IsNew && results.Exists(result => !result.Get("id").Exists()), "A function response must carry the id of its call.");
            Refuse(
                IsNew && results.Exists(result => Holds(result, "$ref")),
                "A $ref in a function response does not name one of its parts."
            );
            Refuse(IsNewest && results.Count > 0 && results.Count < parts.Count, "A turn with function responses may hold nothing else.");

            var calls = parts.FindAll(part => part.Get("functionCall").Exists());
            Refuse(
                IsNew && calls is [var first, ..] && !first.Get("thoughtSignature").Exists(),
                "A function call is missing its thought signature."
            );
            open = calls.ConvertAll(part => part.Get("functionCall"));
        }

        Refuse(IsNewest && Body.Get("contents").Items().LastOrDefault().Get("role").Is("model"), "A request cannot end with a model turn.");
    }

    private static string Name(JsonElement callOrResult) => $"{callOrResult.Get("name")} {callOrResult.Get("id")}";
}
