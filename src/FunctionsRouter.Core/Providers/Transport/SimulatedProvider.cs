using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Lets a newcomer see routing work before having any provider key. Its answers say what they are.</summary>
internal static class SimulatedProvider
{
    public static UpstreamResponse Answer(Model model, UpstreamCall call)
    {
        var request = JsonElement.Parse(call.Body.Span);
        var prompt = new Message(request.Get("messages").Items().LastOrDefault()).Text();
        var text = $"This answer is simulated: no real model was called. The router chose '{model.Id}' for \"{Spelling.Shorten(prompt)}\". "
            + "For real answers, set a provider's key, such as OPENAI_API_KEY, and start the router again.";
        var content = request.Get("response_format").Get("type").Text() is "json_object" or "json_schema" ? Wire.Serialize(new { simulated = text }) : text;
        var body = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(new { choices = new[] { new { message = new { content }, finish_reason = FinishReasons.Stop } } }));
        return new(200, _ => null, body, body);
    }
}
