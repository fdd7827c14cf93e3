using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Routing;

/// <param name="Answer">With the result of its check.</param>
/// <param name="Stronger">The models to try next, if it failed and there are any.</param>
/// <param name="Error">Why the evaluator could not be asked, if it could not.</param>
internal sealed record Review(Answer Answer, PlanSummary? Stronger, RouterError? Error = null);

/// <summary>Checks an answer, learns from the verdict, and finds who should answer instead. Requests and runs both go by it.</summary>
internal sealed class AnswerReview(AnswerChecker checker, Escalation escalation, PendingScores scores, LocalClassifier classifier)
{
    private const int MaxFeedbackLength = 500;

    public async Task<Review> ReviewAsync(RequestContext context, ChatRequest request, Answer answer, CancellationToken cancellation)
    {
        Answer Marked(bool? passed, string? why, bool isMissing = false) =>
            answer with
            {
                Routed = answer.Routed with
                {
                    Check = new(passed, why is null ? null : Spelling.Shorten(why, MaxFeedbackLength)) { IsMissing = isMissing },
                },
            };

        var answered = context.Config.FindModel(answer.Routed.Model);
        var evaluator = answered is null ? request.Options.Evaluator! : escalation.EvaluatorFor(context, request, answered);
        List<Model> Stronger() => answered is null ? [] : escalation.Above(context, request, answered);
        bool WasReplaced(Attempt attempt) =>
            attempt.Outcome == Outcome.FailedCheck && context.Config.FindModel(attempt.Model)?.Quality < answered?.Quality;
        if (answer.Reply.First.ToolCalls.Count > 0)
        {
            return new(Marked(null, "A tool call is not a final answer, and is not checked."), null);
        }

        // A cheap model's opinion is no check of the strongest, nor of an answer that has already replaced one that it disputed.
        if (evaluator.AgreeWith is not null && (Stronger().Count == 0 || context.Attempts.Any(WasReplaced)))
        {
            var why = context.Attempts.Any(WasReplaced)
                ? "This answer is from the stronger model"
                : "No stronger model could replace this answer";
            return new(Marked(null, $"{why}, so it is not compared."), null);
        }

        var asked = await checker.CheckAsync(
            context,
            evaluator,
            request,
            answer.Reply.First.Text ?? answer.Reply.First.Refusal ?? "",
            cancellation
        );
        if (!asked.TryGet(out var verdict, out var error) || verdict.Passed is not { } passed)
        {
            return new(Marked(null, error?.Message ?? $"The evaluator gave no verdict: {verdict!.Feedback}", isMissing: true), null, error);
        }

        var features = answer.Routed.Classification.Features ?? classifier.Read(request.Messages).Classification.Features!;
        scores.Add(context.Caller, answer.Routed.Model, new(features, passed ? 1 : 0, null));
        answer = Marked(passed, verdict.Feedback);
        if (passed)
        {
            return new(answer, null);
        }

        context.RecordFailedCheck(answer.Routed.Check!.Feedback);
        var next = Stronger()
            .ConvertAll(model => new PlanEntry(
                model,
                model.Quality,
                $"It is stronger than {answer.Routed.Model}, whose answer failed its check."
            ));
        var displaced = $"{answer.Routed.Model} failed its check: {answer.Routed.Check.Feedback}";
        return new(
            answer,
            next.Count == 0 ? null : PlanSummary.Of(answer.Routed.Classification, next, null) with { Displaced = displaced }
        );
    }
}
