namespace FunctionsRouter.Core.Documents;

/// <param name="Obstacle">Why it cannot be read, if the listing shows that already.</param>
internal sealed record ListedFile(string Name, long Length, string? Obstacle = null)
{
    public static readonly RouterError Gone = RouterError.NotFound("It was removed after it was listed.");

    public static readonly RouterError TooLarge = RouterError.Invalid($"It is over {DocumentBundle.MaxBytes >> 20} MB.");
}
