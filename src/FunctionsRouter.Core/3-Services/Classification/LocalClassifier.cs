using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Classification;

/// <summary>What a conversation asks for, as found without any call.</summary>
/// <param name="Source">The message that states the task, which need not be the last.</param>
internal sealed record PromptTask(Message Source, PromptEvidence Evidence, QueryClassification Classification, bool IsContinued);

/// <summary>Finds the task in a conversation, and has the trained model judge it.</summary>
internal sealed class LocalClassifier(InstalledClassifier installed)
{
    private const int MaxTurnsBack = 8;
    private const int MaxAlternatives = 3;
    private const double LeastAlternativeOdds = 0.05;

    // A system prompt describes the whole app. Its type is used only if it is clear, and that of the user's message is not.
    private const double Unsure = 0.6;
    private const double Sure = 0.9;
    private const int StrongCue = 4;

    public PromptTask Read(IReadOnlyList<Message> messages)
    {
        var task = LatestTask(messages) ?? Read(messages[^1], isContinued: false);
        var isVague = task.Classification.Confidence < Unsure || task.Classification.QueryType == QueryTypes.General;
        if (!isVague || !messages[0].IsSystem)
        {
            return task;
        }

        var system = Read(messages[0], isContinued: false);
        if (!IsUnmistakable(system))
        {
            return task;
        }

        var set = system.Classification with
        {
            Reasoning = $"The system prompt sets the task. {system.Classification.Reasoning}",
            Features = task.Classification.Features,
        };
        return system with { Classification = set };
    }

    public QueryClassification Classify(PromptEvidence prompt)
    {
        var model = installed.Model;
        var opinion = model.Judge(prompt.Features);
        var odds = model.Calibration.Probabilities(opinion);
        var best = opinion.Best;
        var type = model.Types[best];
        var cues = prompt.Cues(type) is { Length: > 0 } phrases ? $", with cues such as {phrases}" : "";
        var alternatives = model
            .Types.Index()
            .Where(other => other.Index != best && odds[other.Index] >= LeastAlternativeOdds)
            .OrderByDescending(other => odds[other.Index])
            .Take(MaxAlternatives)
            .Select(other => other.Item);
        return new(type, Math.Round(odds[best], 3), $"The trained model finds {type} most likely{cues}.", MatchedBy.Model)
        {
            AlternativeTypes = [.. alternatives],
            Complexity = Math.Round(opinion.Complexity, 2),
            Features = PromptFeatures.Of(prompt, model.Types, odds, opinion.Complexity),
        };
    }

    /// <summary>The latest user message that stands on its own or, failing that, the last one.</summary>
    private PromptTask? LatestTask(IReadOnlyList<Message> messages)
    {
        PromptTask? last = null;
        var turns = 0;
        var isContinued = false;
        for (var i = messages.Count - 1; i >= 0 && turns < MaxTurnsBack; i--)
        {
            if (!messages[i].IsUser)
            {
                continue;
            }

            // What comes with a tool's result, such as its picture or a client's note, sets no new task.
            if (i > 0 && messages[i - 1].IsToolResult && Excerpt.Of(messages[i], PromptEvidence.Length).Length == 0)
            {
                isContinued = true;
                continue;
            }

            var task = Read(messages[i], isContinued || turns > 0);
            if (!task.Evidence.IsFollowUp)
            {
                return task;
            }

            last ??= task;
            turns++;
        }

        return last;
    }

    private static bool IsUnmistakable(PromptTask task) =>
        task.Classification is { Confidence: >= Sure, QueryType: not QueryTypes.General and var type }
        && task.Evidence.Hits.Exists(hit => hit.Group.Weight >= StrongCue && hit.Group.Type == type);

    public PromptTask Read(Message message, bool isContinued)
    {
        var evidence = new PromptEvidence(CallerWords.Of(message, PromptEvidence.Length));
        return new(message, evidence, Classify(evidence), isContinued);
    }
}
