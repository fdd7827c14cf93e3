using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Routing;

/// <summary>The caller's word, then custom patterns, then the configured method. No failure of the classifier model fails a request.</summary>
internal sealed class Classifier(LocalClassifier local, LlmClassifier llm, DifficultyEstimator difficulty, TimeProvider time)
{
    public async ValueTask<QueryClassification> ClassifyAsync(RequestContext context, ChatRequest request, CancellationToken cancellation)
    {
        using var span = RouterTelemetry.Start("classify");
        var task = local.Read(request.Messages);
        var found =
            FromCaller(request.Options, context.Config)
            ?? FromCustomPatterns(context.Config.Patterns, request, task)
            ?? await ByMethodAsync(context, request, task, cancellation);
        span?.SetTag("router.query_type", found.QueryType).SetTag("router.matched_by", RouterJson.Name(found.MatchedBy));
        if (request.IsAuto && (request.Options.Strategy ?? context.Config.Settings.Routing.Strategy) == Strategy.Balanced)
        {
            found = found.With(difficulty.Turns(request.Messages, task));
        }

        var continues = task.IsContinued && found.MatchedBy != MatchedBy.Caller;
        return found with
        {
            Reasoning = continues ? $"The last message continues an earlier task. {found.Reasoning}" : found.Reasoning,
            Complexity = task.Classification.Complexity,
            Features = task.Classification.Features,
        };
    }

    private static QueryClassification? FromCaller(RouteOptions options, ActiveConfig config)
    {
        if (options.QueryType is { } type)
        {
            return new(config.FindType(type) ?? QueryTypes.General, 1, "The request names its query type.", MatchedBy.Caller);
        }

        return options.ForceProvider is null
            ? null
            : new(QueryTypes.General, 1, "The request forces a provider, so it is not classified.", MatchedBy.Caller);
    }

    private QueryClassification? FromCustomPatterns(CustomPatterns patterns, ChatRequest request, PromptTask task)
    {
        if (patterns.IsEmpty)
        {
            return null;
        }

        var last = request.Messages.LastOrDefault(message => message.IsUser, task.Source);
        var found =
            patterns.Classify(Excerpt.Of(last, CustomPatterns.ExcerptLength), time)
            ?? (task.IsContinued ? patterns.Classify(Excerpt.Of(task.Source, CustomPatterns.ExcerptLength), time) : null);
        return found is null ? null : WithAlternative(found, task.Classification.QueryType);
    }

    private async ValueTask<QueryClassification> ByMethodAsync(
        RequestContext context,
        ChatRequest request,
        PromptTask task,
        CancellationToken cancellation
    )
    {
        var settings = context.Config.Settings.Classification;
        var own = settings.Method == ClassificationMethod.Pattern ? BuiltInPatterns.Classify(task.Evidence) : task.Classification;
        var wantsLlm =
            settings.Method == ClassificationMethod.Llm
            || settings.Method == ClassificationMethod.Hybrid && own.Confidence < settings.ConfidenceThreshold;

        // With a named model the type chooses nothing, so it is not worth a call.
        if (!wantsLlm || settings.Model is null || !request.IsAuto)
        {
            return own;
        }

        var prompt =
            context.Privacy == PrivacyAction.Off
                ? task.Evidence.Text
                : context.ExcerptOf(request, whole => local.Read(whole.Messages).Evidence.Text);
        var asked = await llm.ClassifyAsync(context, prompt, cancellation);
        if (!asked.TryGet(out var answer, out var error))
        {
            var reasoning = $"{own.Reasoning} The classifier model did not help: {Spelling.Shorten(error.Message, 200)}";
            return own with { Reasoning = reasoning };
        }

        return WithAlternative(answer, own.QueryType);
    }

    private static QueryClassification WithAlternative(QueryClassification found, string type) =>
        found with
        {
            AlternativeTypes = [.. found.AlternativeTypes.Union([type]).Except([found.QueryType])],
        };
}
