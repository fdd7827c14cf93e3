using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Classification;

/// <summary>The trained models in use: the built-in ones, or the user's own.</summary>
internal sealed class InstalledClassifier
{
    private readonly DifficultyModel? _ownDifficulty;

    public InstalledClassifier(IConfiguration settings)
    {
        var path = settings[SettingNames.ClassifierFile];
        var own = string.IsNullOrEmpty(path) ? ModelFile.BuiltIn : ModelFile.Read(AppFiles.Find(settings, path) ?? path);
        Model = own.TryGet(out var model, out var error) ? model : ModelFile.BuiltIn;
        Fault = error is null ? null : error with { Message = $"{SettingNames.ClassifierFile}: {error.Message}" };
        if (
            settings[SettingNames.DifficultyFile] is { Length: > 0 } file
            && !DifficultyFile.Read(file).TryGet(out _ownDifficulty, out error)
        )
        {
            Fault ??= error with { Message = $"{SettingNames.DifficultyFile}: {error.Message}" };
        }

        Types = [.. QueryTypes.BuiltIn.Keys.Union(Model.Types)];
    }

    public LinearModel Model { get; }

    /// <summary>The built-in one is loaded when `balanced` first needs it.</summary>
    public DifficultyModel Difficulty => _ownDifficulty ?? DifficultyFile.BuiltIn;

    /// <summary>Why the user's model is not in use, if it is not.</summary>
    public RouterError? Fault { get; }

    /// <summary>The query types that exist without any custom pattern.</summary>
    public IReadOnlyList<string> Types { get; }
}
