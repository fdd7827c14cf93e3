using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Learning;

namespace FunctionsRouter.Core.Classification;

/// <summary>What a conversation asks for, as found without any call.</summary>
/// <param name="Source">The message that states the task, which need not be the last.</param>
internal sealed record PromptTask(Message Source, PromptEvidence Evidence, QueryClassification Classification, bool IsContinued);

/// <summary>Finds the task in a conversation, and has the trained model judge it.</summary>
internal sealed class LocalClassifier(InstalledModel installed)
{
    private const int MaxTurnsBack = 8;

    // A system prompt describes the whole app, so it speaks only when it is sure and the user's words are not.
    private const double Unsure = 0.6;
    private const double Sure = 0.9;

    public PromptTask Read(IReadOnlyList<Message> messages)
    {
        var (task, turns) = ((PromptTask?)null, 0);
        for (var i = messages.Count - 1; i >= 0 && turns < MaxTurnsBack && task is null or { Evidence.IsFollowUp: true }; i--)
        {
            if (
                messages[i].IsUser
                && Read(messages[i], isContinued: turns++ > 0) is var earlier
                && (task is null || !earlier.Evidence.IsFollowUp)
            )
            {
                task = earlier;
            }
        }

        task ??= Read(messages[^1], isContinued: false);
        if (
            messages[0].IsSystem
            && (task.Classification.Confidence < Unsure || task.Classification.QueryType == QueryTypes.General)
            && Read(messages[0], isContinued: false)
                is { Classification: { Confidence: >= Sure, QueryType: not QueryTypes.General } set } system
            && system.Evidence.Hits.Exists(hit => hit.Group.Weight >= 4 && hit.Group.Type == set.QueryType)
        )
        {
            return system with
            {
                Classification = set with
                {
                    Reasoning = $"The system prompt sets the task. {set.Reasoning}",
                    Sketch = task.Classification.Sketch,
                },
            };
        }

        return task;
    }

    public QueryClassification Classify(PromptEvidence prompt)
    {
        var model = installed.Model;
        var opinion = model.Judge(Clue.In(prompt));
        var (odds, best) = (model.Calibration.Probabilities(opinion), opinion.Best);
        var type = model.Types[best];
        var cues = prompt.Cues(type) is { Length: > 0 } phrases ? $", with cues such as {phrases}" : "";
        return new(type, Math.Round(odds[best], 3), $"The trained model finds {type} most likely{cues}.", MatchedBy.Model)
        {
            AlternativeTypes =
            [
                .. model
                    .Types.Index()
                    .Where(other => other.Index != best && odds[other.Index] >= 0.05)
                    .OrderByDescending(other => odds[other.Index])
                    .Take(3)
                    .Select(other => other.Item),
            ],
            Complexity = Math.Round(opinion.Complexity, 2),
            Sketch = Sketch.Of(prompt, model.Types, odds, opinion.Complexity),
        };
    }

    private PromptTask Read(Message message, bool isContinued)
    {
        var evidence = new PromptEvidence(Excerpt.Of(message, PromptEvidence.Length));
        return new(message, evidence, Classify(evidence), isContinued);
    }
}
