using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>The model and account that a call goes to. Opaque state, such as a thinking signature, is valid only with the pair that made it.</summary>
/// <param name="key">The key of this call, which may be the caller's own.</param>
internal sealed class StateOwner(Model model, string? key)
{
    public const int MarkLength = 8;

    public Model Model => model;

    /// <summary>Proof that a text came from this pair, which takes the key to forge.</summary>
    public string Sign(string text) => Digest.Of($"{text}\n{Mark}\n{key}", 2 * MarkLength);

    /// <summary>Names the pair in what callers keep. It is too short to tell anything of the key.</summary>
    public string Mark => field ??= Digest.Of($"{model.Provider.Name}\n{model.Provider.BaseUrl}\n{model.Config.Model}\n{key}", MarkLength);

    /// <summary>Tool call ids of the first release name only their provider, and callers still hold them.</summary>
    public string ProviderMark => field ??= Digest.Of($"{model.Provider.Kind}/{model.Provider.Name}", MarkLength);
}
