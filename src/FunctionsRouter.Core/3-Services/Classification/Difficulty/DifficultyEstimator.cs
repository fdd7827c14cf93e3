using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Classification.Difficulty;

/// <summary>Estimates each thing that the user has asked in a conversation. System prompts, answers and tools' results are not read.</summary>
internal sealed class DifficultyEstimator(InstalledClassifier installed, LocalClassifier classifier)
{
    /// <summary>Counted from the start, so that a turn which was read once is read in every later request.</summary>
    private const int MaxTurns = 200;

    /// <param name="task">What the classifier has read already.</param>
    public List<TurnDifficulty> Turns(IReadOnlyList<Message> messages, PromptTask task)
    {
        var turns = new List<TurnDifficulty>();
        foreach (var message in messages.Where(message => message.IsUser).Take(MaxTurns))
        {
            var read = message.Content.Raw() == task.Source.Content.Raw() ? task : classifier.Read(message, isContinued: false);
            if (turns.Count == 0 || read.Evidence.Text.Length > 0)
            {
                turns.Add(Estimate(read));
            }
        }

        return turns.Count > 0 ? turns : [Estimate(task)];
    }

    private TurnDifficulty Estimate(PromptTask task) =>
        new(installed.Difficulty.Estimate(task.Evidence), task.Classification.QueryType, task.Classification.Features!);
}
